import { Command } from 'commander';
import type { ApplyOptions } from '../catalog/apply.ts';
import { withManifestFiles } from './apply.ts';

export const createDiffCommand = () =>
  withManifestFiles(new Command('diff'))
    .description('show what apply would change')
    .option('--exit-code', 'exit with 1 if anything would change')
    .action(async (options: ApplyOptions) => (await import('../catalog/apply.ts')).diffManifests(options));
