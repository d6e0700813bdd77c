import { createInterface } from 'node:readline/promises';
import { Command } from 'commander';
import { CommandError } from '../cli/failure.ts';
import { PACKAGE_ROOT } from '../shared/platform/local/package-root.ts';
import { restore, type RestoreOptions } from './restore/steps.ts';

const command = new Command('npm run restore --')
  .description('replace everything in the database on Google Cloud with an earlier state')
  .requiredOption('--project <id>', 'the Google Cloud project')
  .option('--region <region>', 'where Portico is deployed', 'us-central1')
  .option('--time <minute>', 'a whole minute of the last week, such as 2026-12-18T09:30:00Z')
  .option('--backup <name>', 'the full name of a daily backup')
  .option('--export <address>', 'the gs:// address of an export of the whole database')
  .option('--yes', 'replace the data without asking')
  .parse();
const options = command.opts<RestoreOptions & { yes?: boolean }>();

async function confirm(question: string): Promise<boolean> {
  if (options.yes) return true;
  if (!process.stdin.isTTY) return false;
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await terminal.question(`${question} Type yes: `).finally(() => terminal.close());
  return answer.trim() === 'yes';
}

try {
  console.log(`\n${await restore(PACKAGE_ROOT, options, { confirm })}`);
} catch (error) {
  if (!(error instanceof CommandError)) throw error;
  command.error(error.message, { exitCode: error.exitCode });
}
