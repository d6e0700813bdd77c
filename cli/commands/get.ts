import { Command } from 'commander';
import { parsePositiveInteger, withFilters } from '../arguments.ts';
import type { GetOptions } from '../catalog/get.ts';
import { withConnection } from '../client.ts';
import { withOutput } from '../output.ts';

export const createGetCommand = () =>
  withConnection(withOutput(withFilters(new Command('get'))))
    .description('list entities or problems, or print one entity')
    .argument('[what]', 'entities, problems, a kind such as services, or kind:name')
    .argument('[name]', 'the name of one entity of that kind')
    .option('--limit <count>', 'stop after this many', parsePositiveInteger)
    .action(async (what: string | undefined, name: string | undefined, options: GetOptions) =>
      (await import('../catalog/get.ts')).printCatalog(what, name, options),
    );
