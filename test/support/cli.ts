import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, renameSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { getCliOptions } from '../../scripts/esbuild-options.ts';
import { scratchDir } from './basics.ts';
import { REPOSITORY_ROOT } from './material.ts';

interface Options {
  env?: Record<string, string>;
  input?: string | Uint8Array;
  cwd?: string;
  /** The script to run, such as that of an installed package. */
  main?: string;
}

/** The built command, laid out as a package. It is built once for a run, and starts much sooner than the source. */
function buildCli() {
  const folder = join(tmpdir(), 'portico');
  if (!existsSync(folder)) {
    const building = scratchDir();
    buildSync(getCliOptions(join(building, 'dist/cli')));
    for (const name of ['package.json', 'node_modules', 'examples'])
      symlinkSync(join(REPOSITORY_ROOT, name), join(building, name));
    try {
      renameSync(building, folder);
    } catch (error) {
      // Another worker may have finished first.
      if (!existsSync(folder)) throw error;
    }
  }
  return join(folder, 'dist/cli/main.js');
}

/** Starts the real command, with no saved login and none of the caller's PORTICO_ variables. */
export function spawnPortico(
  args: string[],
  { env, input, cwd = REPOSITORY_ROOT, main = buildCli() }: Options = {},
) {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('PORTICO_'));
  const child = spawn(process.execPath, [main, ...args], {
    cwd,
    env: { ...Object.fromEntries(inherited), XDG_CONFIG_HOME: scratchDir(), ...env },
  });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  // The command may exit without reading its input.
  child.stdin.on('error', () => undefined).end(input);
  const ended = once(child, 'close').then(([code]) => ({ code, ...output }));
  return { child, output, ended };
}

/** Runs the command to its end, and gives `{code, stdout, stderr}`. */
export const portico = (args: string[], options?: Options) => spawnPortico(args, options).ended;

/** The environment that points the command at a test's server with a client's key. */
export const cliEnv = ({ url, key }) => ({ PORTICO_SERVER: url, PORTICO_TOKEN: key });
