import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { CommandError, EXIT } from '../../cli/failure.ts';

const ADVICE = {
  terraform: 'Install Terraform 1.9 or later.',
  gcloud: 'Install the Google Cloud CLI.',
  firebase: 'Install it with: npm install --global firebase-tools',
};

type CommandLine = [string, ...string[]];

export class ToolError extends CommandError {
  constructor(
    line: CommandLine,
    readonly stderr: string,
  ) {
    super(`${line.join(' ')} failed. Once the cause is mended, it is safe to run this again.`, EXIT.error);
  }
}

export function requireTools(...tools: (keyof typeof ADVICE)[]): void {
  for (const tool of tools) {
    if (spawnSync(tool, ['--version']).error)
      throw new CommandError(`${tool} was not found. ${ADVICE[tool]}`);
  }
}

/** Gives what the program printed, if that is piped. Its errors are always shown as they come. */
export async function run(
  cwd: string,
  line: CommandLine,
  output: 'inherit' | 'pipe' = 'inherit',
): Promise<string> {
  const [command, ...args] = line;
  const child = spawn(command, args, { cwd, stdio: ['inherit', output, 'pipe'] });
  let [stdout, stderr] = ['', ''];
  child.stdout?.setEncoding('utf8').on('data', (text: string) => (stdout += text));
  child.stderr?.setEncoding('utf8').on('data', (text: string) => {
    stderr += text;
    process.stderr.write(text);
  });
  // Ctrl-C reaches the program too. Leaving first would close its pipe before Terraform has saved its state.
  const stay = () => undefined;
  process.on('SIGINT', stay);
  await once(child, 'close').finally(() => process.off('SIGINT', stay));
  if (child.exitCode !== 0) throw new ToolError(line, stderr);
  return stdout;
}

export const runForJson = async <T>(cwd: string, line: CommandLine) =>
  JSON.parse(await run(cwd, line, 'pipe')) as T;
