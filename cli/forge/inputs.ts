import { readFile } from 'node:fs/promises';
import type { InputField } from '../../schemas/mold.ts';
import { entryOf, isMapping, type Mapping } from '../../shared/core/values.ts';
import { decodeText } from '../../shared/formats/text.ts';
import { parseDocuments } from '../../shared/formats/yaml.ts';
import { messageOf } from '../../shared/platform/errors.ts';
import { CommandFailure, EXIT } from '../failure.ts';

async function inputsInFile(path: string): Promise<Mapping> {
  const bytes = await readFile(path).catch((error: unknown) => {
    throw new CommandFailure(`Cannot read ${path}: ${messageOf(error)}`, EXIT.invalidInput, { cause: error });
  });
  const [document] = parseDocuments(decodeText(bytes));
  if (isMapping(document?.value)) return document.value;
  const [fault] = document?.diagnostics ?? [];
  const problem = fault ? `${path}:${fault.line}: ${fault.message}` : `${path} must hold a mapping of inputs`;
  throw new CommandFailure(problem, EXIT.invalidInput);
}

/** Text that does not fit its field is sent as it is, for the server to say what is wrong. */
function typed(text: string, { type = 'string', items }: InputField = {}): unknown {
  if (type === 'string') return text;
  if (type === 'array' && !text.startsWith('['))
    return text ? text.split(',').map((item) => typed(item.trim(), items)) : [];
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

export async function gatherInputs(
  form: InputField,
  pairs: string[],
  file: string | undefined,
): Promise<Mapping> {
  const given = pairs.map((pair): [string, unknown] => {
    const [, name, text = ''] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
    if (!name) throw new CommandFailure(`--input takes name=value, not "${pair}"`, EXIT.invalidInput);
    return [name, typed(text, entryOf(form.properties ?? {}, name))];
  });
  return { ...(file === undefined ? {} : await inputsInFile(file)), ...Object.fromEntries(given) };
}
