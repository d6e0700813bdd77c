import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { scratchDir } from '../../support/basics.ts';
import { REPOSITORY_ROOT } from '../../support/material.ts';

/** Gives the command's output, or throws with it. */
export async function run(cwd: string, command: string, ...args: string[]): Promise<string> {
  const done = promisify(execFile)(command, args, { cwd, maxBuffer: Infinity });
  return (await done.catch((error) => Promise.reject(new Error(error.message + error.stdout)))).stdout;
}

const npm = (cwd: string, ...args: string[]) => run(cwd, 'npm', ...args, '--loglevel=error');

/** Packs a folder of the repository, and gives the tarball's path. */
export async function pack(folder = '.'): Promise<string> {
  const destination = scratchDir();
  const output = await npm(join(REPOSITORY_ROOT, folder), 'pack', '--pack-destination', destination);
  return join(destination, output.trim().split('\n').at(-1));
}

/** Installs Portico and the example plugin in a new project, as a user would. It needs the npm registry. */
export async function install(source: string): Promise<string> {
  const folder = scratchDir();
  await npm(folder, 'init', '--yes');
  for (const wanted of [source, await pack('examples/plugin-oncall')])
    await npm(folder, 'install', '--prefer-offline', '--no-audit', wanted);
  return folder;
}

export const commandIn = (folder: string) => join(folder, 'node_modules/.bin/portico');
