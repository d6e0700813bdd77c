import { readFile } from 'node:fs/promises';
import type { InputField } from '../../schemas/mold.ts';
import { getOwn, isMapping, type Mapping } from '../../shared/core/values.ts';
import { decodeText } from '../../shared/formats/text.ts';
import { parseDocuments } from '../../shared/formats/yaml.ts';
import { getErrorMessage } from '../../shared/platform/errors.ts';
import { CommandError, EXIT } from '../failure.ts';

async function readInputFile(path: string): Promise<Mapping> {
  const bytes = await readFile(path).catch((error: unknown) => {
    throw new CommandError(`Cannot read ${path}: ${getErrorMessage(error)}`, EXIT.invalidInput, {
      cause: error,
    });
  });
  const [document] = parseDocuments(decodeText(bytes));
  if (isMapping(document?.value)) return document.value;
  const [fault] = document?.diagnostics ?? [];
  const problem = fault ? `${path}:${fault.line}: ${fault.message}` : `${path} must hold a mapping of inputs`;
  throw new CommandError(problem, EXIT.invalidInput);
}

/** Text that does not fit its field is sent as it is, for the server to say what is wrong. */
function parseValue(text: string, { type = 'string', items }: InputField = {}): unknown {
  if (type === 'string') return text;
  if (type === 'array' && !text.startsWith('['))
    return text ? text.split(',').map((item) => parseValue(item.trim(), items)) : [];
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

export async function readMoldInputs(
  form: InputField,
  pairs: string[],
  file: string | undefined,
): Promise<Mapping> {
  const given = pairs.map((pair): [string, unknown] => {
    const [, name, text = ''] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
    if (!name) throw new CommandError(`--input takes name=value, not "${pair}"`, EXIT.invalidInput);
    return [name, parseValue(text, getOwn(form.properties ?? {}, name))];
  });
  return { ...(file === undefined ? {} : await readInputFile(file)), ...Object.fromEntries(given) };
}
