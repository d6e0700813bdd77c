import { Command } from 'commander';
import type { ValidateOptions } from '../offline/validate.ts';
import { withOutput } from '../output.ts';

export const createValidateCommand = () =>
  withOutput(new Command('validate'))
    .description('check manifests and molds, without a server')
    .argument('<file...>', 'files, folders to search, or - for standard input')
    .option('--lenient', 'fail only what a crawl could not import')
    .action(async (files: string[], options: ValidateOptions) =>
      (await import('../offline/validate.ts')).validateFiles(files, options),
    );
