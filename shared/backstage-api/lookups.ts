import pMap from 'p-map';
import type { ByRefsBody } from '../../schemas/backstage-api.ts';
import { loadRecordById, loadWholeDraft, withLargeValues } from '../catalog/lookup.ts';
import { entityRecords, isLive, type EntityRecord } from '../catalog/record.ts';
import { toEntityRow, type EntityRow } from '../catalog/rows.ts';
import {
  foldCase,
  formatReference,
  parseReference,
  toEntityKey,
  type FullEntityRef,
} from '../core/reference.ts';
import type { Mapping } from '../core/values.ts';
import type { Context } from '../platform/context.ts';
import { notFound } from '../platform/errors.ts';
import { getListedDocument, toServedDocument } from './internal/document.ts';
import { getServedRef } from './internal/relations.ts';
import { loadBackstageTable, type BackstageTable } from './internal/table.ts';
import { parseFilters, PredicateMatcher } from './predicate.ts';
import { splitCommas } from './queries.ts';

/** The entity that is served under a Backstage reference. */
function findRowByRef(table: BackstageTable, text: string): EntityRow | undefined {
  const reference = parseReference(text);
  const ref = foldCase(formatReference(reference));
  const hasRef = (row: EntityRow | undefined) =>
    row !== undefined && getServedRef(table.catalog, row) === ref;
  // A name that is invalid or ambiguous in Backstage is served changed, so look in the column of served names.
  const findRenamed = () => table.column('metadata.name').get(foldCase(reference.name))?.positions ?? [];
  return (
    table.catalog.listByName(reference).find(hasRef) ??
    findRenamed()
      .map((position) => table.rows[position])
      .find(hasRef)
  );
}

async function loadDocument(ctx: Context, table: BackstageTable, stored: EntityRecord): Promise<Mapping> {
  const indexed = table.catalog.byId(stored.id);
  if (indexed?.entity.version === stored.version && !indexed.large) return table.present(indexed, []);
  const { record, resolution, draft } = await withLargeValues(ctx, stored);
  const row = indexed?.entity.version === record.version ? indexed : toEntityRow(record, resolution);
  return table.present(row, [], toServedDocument(table.catalog, row, draft));
}

export async function loadEntityByName(ctx: Context, identity: FullEntityRef): Promise<Mapping> {
  const table = await loadBackstageTable(ctx);
  const row = findRowByRef(table, formatReference(identity));
  const record = row && (await ctx.store.get(entityRecords, toEntityKey(row.entity)));
  if (!record || !isLive(record)) throw notFound(`Entity ${formatReference(identity)}`);
  return loadDocument(ctx, table, record);
}

export const loadEntityByUid = async (ctx: Context, uid: string): Promise<Mapping> =>
  loadDocument(ctx, await loadBackstageTable(ctx), await loadRecordById(ctx, uid));

/** One answer for each reference, in order; null where there is none or the filter leaves it out. */
export async function loadEntitiesByRefs(
  ctx: Context,
  { entityRefs, fields, query }: ByRefsBody,
  filter?: string[],
) {
  const table = await loadBackstageTable(ctx);
  const predicate = query ?? parseFilters(filter);
  const mask = predicate && new PredicateMatcher(table).match(predicate);
  const allowed = mask && new Set(table.rows.filter((_row, position) => mask[position]));
  const wanted = splitCommas(fields);
  const needsLarge = wanted.length === 0 || wanted.some((field) => field.startsWith('spec'));
  const rows = entityRefs.map((ref) => findRowByRef(table, ref));
  const present = async (row: EntityRow | undefined) => {
    if (!row || allowed?.has(row) === false) return null;
    const draft = row.large && needsLarge ? await loadWholeDraft(ctx, row) : undefined;
    return table.present(
      row,
      wanted,
      draft ? toServedDocument(table.catalog, row, draft) : getListedDocument(table.catalog, row),
    );
  };
  return { items: await pMap(rows, present, { concurrency: 10 }) };
}
