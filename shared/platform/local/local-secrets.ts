import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { SecretSource } from '../secrets/secrets.ts';

const toVariableName = (name: string) => `PORTICO_SECRET_${name.toUpperCase().replaceAll('-', '_')}`;

/** Reads a secret from its environment variable, or else from the file of its name in `directory`. */
export function createLocalSecrets(directory: string, env: NodeJS.ProcessEnv = process.env): SecretSource {
  return {
    async read(name) {
      if (!/^[\w-]+$/.test(name)) return undefined;
      try {
        return env[toVariableName(name)] ?? (await readFile(join(directory, name), 'utf8'));
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
        throw error;
      }
    },
    howToSet: (name) =>
      `in the environment variable ${toVariableName(name)} or the file ${join(directory, name)}`,
  };
}
