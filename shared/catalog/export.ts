import type { ExportQuery } from '../../schemas/catalog-api.ts';
import { batches } from '../core/batches.ts';
import { toDocument, writeManifests } from '../formats/write.ts';
import type { Context } from '../platform/context.ts';
import { withBackstageNames } from './backstage-names.ts';
import type { Catalog } from './entity-index.ts';
import { matchFilters, rowsOf } from './filter.ts';
import { wholeDraftOf } from './lookup.ts';
import type { EntityRow } from './rows.ts';

const ENTITIES_PER_CHUNK = 50;

async function* chunksOf(
  ctx: Context,
  catalog: Catalog,
  rows: EntityRow[],
  format: ExportQuery['format'],
): AsyncGenerator<string> {
  const draftOf = async (row: EntityRow) => {
    const draft = await wholeDraftOf(ctx, row);
    return draft && format === 'backstage' ? withBackstageNames(catalog, row, draft) : draft;
  };
  let isFirst = true;
  for (const batch of batches(rows, { count: ENTITIES_PER_CHUNK })) {
    const drafts = (await Promise.all(batch.map(draftOf))).filter((draft) => !!draft);
    if (drafts.length === 0) continue;
    if (format === 'json') {
      yield (
        (isFirst ? '[\n' : ',\n') +
        drafts.map((draft) => JSON.stringify(toDocument(draft, 'portico'))).join(',\n')
      );
    } else {
      yield (
        (isFirst ? '' : '---\n') + writeManifests(drafts, format === 'backstage' ? 'backstage' : 'portico')
      );
    }
    isFirst = false;
  }
  if (format === 'json') yield isFirst ? '[]\n' : '\n]\n';
}

/** The entities that match, in order of name, as a file that `apply` takes. It is made as it is read. */
export async function exportCatalog(
  ctx: Context,
  { format, offset, limit = Infinity, ...filters }: ExportQuery,
) {
  const matches = await matchFilters(ctx, filters);
  const rows = rowsOf(matches).slice(offset, offset + limit);
  return { total: matches.positions.length, chunks: chunksOf(ctx, matches.catalog, rows, format) };
}
