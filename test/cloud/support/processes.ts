import { spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';

/** Starts a process, and resolves with the match once its output has matched `ready`. */
export async function startProcess(
  command: string,
  args: string[],
  ready: RegExp,
  options: SpawnOptions = {},
) {
  const child = spawn(command, args, { ...options, stdio: ['ignore', 'pipe', 'pipe'] });
  const kill = () => child.kill('SIGKILL');
  process.once('exit', kill);
  const ended = once(child, 'close').finally(() => process.off('exit', kill));
  let output = '';
  let found: RegExpExecArray | null;
  const match = await new Promise<RegExpExecArray>((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding('utf8').on('data', (text) => {
        output += text;
        if ((found ??= ready.exec(output))) resolve(found);
      });
    }
    ended.then(() => reject(new Error(`${command} ended before it was ready:\n${output}`)), reject);
  });
  /** Ctrl-C. It gives the exit code. */
  const interrupt = async () => (child.kill('SIGINT'), (await ended)[0]);
  return {
    match,
    pid: child.pid,
    output: () => output,
    interrupt,
    stop: async () => void (kill(), await ended),
  };
}
