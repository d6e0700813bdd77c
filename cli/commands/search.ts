import { Command } from 'commander';
import type { SearchHit } from '../../schemas/search.ts';
import { collect, parsePositiveInteger } from '../arguments.ts';
import { connect, withConnection, type ConnectionOptions } from '../client.ts';
import { formatTable, print, withOutput, type OutputOptions } from '../output.ts';

type SearchOptions = ConnectionOptions & OutputOptions & { type?: string[]; limit: number };

async function search(words: string[], options: SearchOptions): Promise<void> {
  const client = await connect(options);
  const hits = await client.list<SearchHit>(
    'search',
    { q: words.join(' '), type: options.type },
    options.limit,
  );
  const rows = hits.map(({ type, name, title, snippet }) => [type, name, title, snippet]);
  await print(options, hits, () =>
    rows.length ? formatTable(['TYPE', 'NAME', 'TITLE', 'MATCH'], rows) : 'Nothing matches.',
  );
}

export const createSearchCommand = () =>
  withConnection(withOutput(new Command('search')))
    .description('search entities, docs, molds and people')
    .argument('<words...>')
    .option('--type <type>', 'only entity, doc, mold or person', collect)
    .option('--limit <count>', 'stop after this many', parsePositiveInteger, 20)
    .action(search);
