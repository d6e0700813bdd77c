import { readFile } from 'node:fs/promises';
import { isNode, LineCounter, parseDocument } from 'yaml';
import type { Config } from '../../schemas/config/index.ts';
import type { ValuePath } from '../../shared/core/values.ts';
import { decodeText } from '../../shared/formats/text.ts';
import { parseConfig } from '../../shared/platform/config/load.ts';
import { getErrorMessage } from '../../shared/platform/errors.ts';
import { CommandError, EXIT } from '../failure.ts';

/** Reads portico.yaml. `base` supplies the settings that the file may leave out. */
export async function readConfigFile(file: string, base: object = {}): Promise<Config> {
  const bytes = await readFile(file).catch((error: NodeJS.ErrnoException) => {
    const advice = 'Start from portico.example.yaml, name another file with --config, or try --demo.';
    const reason = error.code === 'ENOENT' ? `${file} does not exist. ${advice}` : error.message;
    throw new CommandError(reason, EXIT.invalidInput, { cause: error });
  });
  const lineCounter = new LineCounter();
  const document = parseDocument(decodeText(bytes), { lineCounter, merge: true, prettyErrors: false });
  const formatPosition = (offset: number) => `${file}:${lineCounter.linePos(offset).line}: `;
  const locate = (path: ValuePath): string => {
    const node = document.getIn(path, true);
    return isNode(node) && node.range
      ? formatPosition(node.range[0])
      : path.length
        ? locate(path.slice(0, -1))
        : `${file}: `;
  };
  try {
    const [syntaxError] = document.errors;
    if (syntaxError) throw new Error(formatPosition(syntaxError.pos[0]) + syntaxError.message);
    const settings: unknown = document.toJS() ?? {};
    const isMapping = typeof settings === 'object' && !Array.isArray(settings);
    return parseConfig(isMapping ? { ...base, ...settings } : settings, locate);
  } catch (error) {
    throw new CommandError(getErrorMessage(error), EXIT.invalidInput, { cause: error });
  }
}
