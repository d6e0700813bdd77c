import { Command, Option } from 'commander';
import { OUTPUT_FORMATS } from '../../schemas/manifest-api.ts';
import type { ConvertOptions } from '../offline/convert.ts';

export const createConvertCommand = () =>
  new Command('convert')
    .description('print manifests in another format, without a server')
    .argument('<file...>', 'files, folders to search, or - for standard input')
    .addOption(new Option('--to <format>', 'the format to write').choices(OUTPUT_FORMATS).default('portico'))
    .option('--strict', 'refuse a file that breaks any rule of its own format')
    .addOption(new Option('-o, --output <format>', 'YAML, or one JSON list').choices(['yaml', 'json']))
    .action(async (files: string[], options: ConvertOptions) =>
      (await import('../offline/convert.ts')).convertFiles(files, options),
    );
