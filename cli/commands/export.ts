import { Command, Option } from 'commander';
import { toFilterQuery, withFilters, type FilterOptions } from '../arguments.ts';
import { connect, withConnection, type ConnectionOptions } from '../client.ts';
import { showProgress } from '../output.ts';

/** Small enough that a page stays under Cloud Run's 32 MB even with large API definitions. */
const PAGE_SIZE = 2000;
const FORMATS = ['portico', 'yaml', 'backstage', 'json'];

type ExportOptions = ConnectionOptions & FilterOptions & { format: string; output?: string };

async function exportCatalog(options: ExportOptions): Promise<void> {
  const client = await connect(options);
  const format = options.output === 'json' ? 'json' : options.format;
  const pages: string[] = [];
  for (let offset = 0, total = 1; offset < total; offset += PAGE_SIZE) {
    const query = { ...toFilterQuery(options), format, offset, limit: PAGE_SIZE };
    const response = await client.send('GET', 'catalog/export', query);
    total = Number(response.headers.get('x-total-count'));
    pages.push(await response.text());
    showProgress(`Exported ${Math.min(total, offset + PAGE_SIZE)} of ${total}`);
  }
  showProgress('');
  // Printed only when whole, so that a failure never leaves a file that looks complete.
  if (format !== 'json') process.stdout.write(pages.filter(Boolean).join('---\n'));
  else
    console.log(
      JSON.stringify(
        pages.flatMap((page) => JSON.parse(page) as unknown[]),
        null,
        2,
      ),
    );
}

export const createExportCommand = () =>
  withConnection(withFilters(new Command('export')))
    .description('print the catalog as a file that apply takes')
    .addOption(new Option('--format <format>', 'yaml is portico').choices(FORMATS).default('portico'))
    .addOption(new Option('-o, --output <format>', 'json is --format json').choices(['yaml', 'json']))
    .action(exportCatalog);
