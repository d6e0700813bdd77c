import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { CommandError } from './failure.ts';

export interface CliCredentials {
  server: string;
  token: string;
}

export const getCredentialsPath = (): string =>
  join(process.env.XDG_CONFIG_HOME ?? join(homedir(), '.config'), 'portico', 'credentials.json');

export async function loadCredentials(): Promise<CliCredentials | undefined> {
  try {
    return JSON.parse(await readFile(getCredentialsPath(), 'utf8')) as CliCredentials;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw new CommandError(`${getCredentialsPath()} cannot be read. Delete it and run: portico login`);
  }
}

export async function saveCredentials(credentials: CliCredentials): Promise<void> {
  const path = getCredentialsPath();
  await mkdir(dirname(path), { recursive: true, mode: 0o700 });
  // The mode applies only to a new file.
  await rm(path, { force: true });
  await writeFile(path, `${JSON.stringify(credentials, null, 2)}\n`, { mode: 0o600 });
}
