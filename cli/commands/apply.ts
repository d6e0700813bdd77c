import { Command } from 'commander';
import { collect } from '../arguments.ts';
import type { ApplyOptions } from '../catalog/apply.ts';
import { withConnection } from '../client.ts';
import { withOutput } from '../output.ts';

export const createDiffCommand = () =>
  withManifestFiles(new Command('diff'))
    .description('show what apply would change')
    .option('--exit-code', 'exit with 1 if anything would change')
    .action(async (options: ApplyOptions) => (await import('../catalog/apply.ts')).diffManifests(options));

const withManifestFiles = (command: Command): Command =>
  withConnection(withOutput(command))
    .requiredOption(
      '-f, --file <path>',
      'a file, a folder, or - for standard input; may be repeated',
      collect,
    )
    .option('--lenient', 'leave out bad fields instead of stopping');

export const createApplyCommand = () =>
  withManifestFiles(new Command('apply'))
    .description('create or update the entities in manifests; nothing is deleted')
    .option('--dry-run', 'say what would change, and write nothing')
    .action(async (options: ApplyOptions) => (await import('../catalog/apply.ts')).applyManifests(options));
