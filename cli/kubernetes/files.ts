import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { parseAllDocuments, type Document } from 'yaml';
import { isMapping, parseJson } from '../../shared/core/values.ts';
import { decodeText } from '../../shared/formats/text.ts';
import { getErrorMessage } from '../../shared/platform/errors.ts';
import { CommandError, EXIT } from '../failure.ts';
import { getText, listItems } from './objects.ts';

const refuse = (problem: string) => new CommandError(`${problem}, so nothing was sent`, EXIT.invalidInput);

function toValue(document: Document.Parsed, file: string): unknown {
  // The parser's own messages quote the text, which may hold a secret.
  const [error] = document.errors;
  if (error) throw refuse(`${file} is not valid JSON or YAML (line ${error.linePos?.[0].line ?? 1})`);
  try {
    return document.toJS() ?? [];
  } catch {
    throw refuse(`${file} has a YAML alias that cannot be expanded`);
  }
}

/** Part of a list would be taken for workloads that are gone. */
function requireWholeList(value: unknown, file: string, isYaml: boolean): unknown {
  if (!isMapping(value) || !Object.hasOwn(value, 'items')) return value;
  // YAML that is cut short still parses, but kubectl writes a list's kind after its items.
  if (isYaml && !getText(value, 'kind')?.endsWith('List')) {
    throw refuse(`${file} seems to be cut off: its items are not followed by "kind: List"`);
  }
  if (getText(value, 'metadata.continue')) throw refuse(`${file} is only one page of a list`);
  return value;
}

/** A large cluster's output is far over the limits for manifests, so it is not read as one. */
function parseObjects(text: string, file: string): unknown[] {
  const json = parseJson(text);
  const isYaml = json === undefined;
  const values = isYaml
    ? parseAllDocuments(text, { merge: true }).map((each) => toValue(each, file))
    : [json];
  return values.flatMap((value) => listItems(requireWholeList(value, file, isYaml)));
}

/** Reads what `kubectl get -o json` or `-o yaml` wrote. `-` is standard input. */
export async function readKubeObjects(file: string): Promise<unknown[]> {
  const bytes = await (file === '-' ? buffer(process.stdin) : readFile(file)).catch((error: unknown) => {
    throw new CommandError(`Cannot read ${file}: ${getErrorMessage(error)}`, EXIT.notFound, { cause: error });
  });
  return parseObjects(decodeText(bytes), file === '-' ? 'The input' : file);
}
