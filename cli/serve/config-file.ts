import { readFile } from 'node:fs/promises';
import { isNode, LineCounter, parseDocument } from 'yaml';
import type { Config } from '../../schemas/config/index.ts';
import type { Path } from '../../shared/core/values.ts';
import { decodeText } from '../../shared/formats/text.ts';
import { parseConfig } from '../../shared/platform/config/load.ts';
import { messageOf } from '../../shared/platform/errors.ts';
import { CommandFailure, EXIT } from '../failure.ts';

/** Reads portico.yaml. `base` supplies the settings that the file may leave out. */
export async function readConfigFile(file: string, base: object = {}): Promise<Config> {
  const bytes = await readFile(file).catch((error: NodeJS.ErrnoException) => {
    const advice = 'Start from portico.example.yaml, name another file with --config, or try --demo.';
    const reason = error.code === 'ENOENT' ? `${file} does not exist. ${advice}` : error.message;
    throw new CommandFailure(reason, EXIT.invalidInput, { cause: error });
  });
  const lineCounter = new LineCounter();
  const document = parseDocument(decodeText(bytes), { lineCounter, merge: true, prettyErrors: false });
  const at = (offset: number) => `${file}:${lineCounter.linePos(offset).line}: `;
  const where = (path: Path): string => {
    const node = document.getIn(path, true);
    return isNode(node) && node.range
      ? at(node.range[0])
      : path.length
        ? where(path.slice(0, -1))
        : `${file}: `;
  };
  try {
    const [syntaxError] = document.errors;
    if (syntaxError) throw new Error(at(syntaxError.pos[0]) + syntaxError.message);
    const settings: unknown = document.toJS() ?? {};
    const isMapping = typeof settings === 'object' && !Array.isArray(settings);
    return parseConfig(isMapping ? { ...base, ...settings } : settings, where);
  } catch (error) {
    throw new CommandFailure(messageOf(error), EXIT.invalidInput, { cause: error });
  }
}
