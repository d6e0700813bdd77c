import { Command } from 'commander';
import { CommandError } from '../cli/failure.ts';
import { PACKAGE_ROOT } from '../shared/platform/local/package-root.ts';
import { deploy, type DeployOptions } from './deploy/steps.ts';

const command = new Command('npm run deploy --')
  .description('build Portico, apply terraform/ and upload the web app')
  .requiredOption('--project <id>', 'the Google Cloud project')
  .option('--config <file>', 'the configuration', 'portico.yaml')
  .option('--plan', 'show what would change, and change nothing')
  .option('--yes', 'apply without asking')
  .parse();

try {
  console.log(`\n${await deploy(PACKAGE_ROOT, command.opts<DeployOptions>())}`);
} catch (error) {
  if (!(error instanceof CommandError)) throw error;
  command.error(error.message, { exitCode: error.exitCode });
}
