import type { ExportQuery } from '../../schemas/catalog-api.ts';
import { toBatches } from '../core/batches.ts';
import { toDocument, writeManifests } from '../formats/write.ts';
import type { Context } from '../platform/context.ts';
import { withBackstageNames } from './backstage-names.ts';
import type { Catalog } from './entity-index.ts';
import { listMatchedRows, matchFilters } from './filter.ts';
import { loadWholeDraft } from './lookup.ts';
import type { EntityRow } from './rows.ts';

const ENTITIES_PER_CHUNK = 50;

async function* streamChunks(
  ctx: Context,
  catalog: Catalog,
  rows: EntityRow[],
  format: ExportQuery['format'],
): AsyncGenerator<string> {
  const loadDraft = async (row: EntityRow) => {
    const draft = await loadWholeDraft(ctx, row);
    return draft && format === 'backstage' ? withBackstageNames(catalog, row, draft) : draft;
  };
  let isFirst = true;
  for (const batch of toBatches(rows, { count: ENTITIES_PER_CHUNK })) {
    const drafts = (await Promise.all(batch.map(loadDraft))).filter((draft) => !!draft);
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
  const rows = listMatchedRows(matches).slice(offset, offset + limit);
  return { total: matches.positions.length, chunks: streamChunks(ctx, matches.catalog, rows, format) };
}
