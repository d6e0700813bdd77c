import pMap from 'p-map';
import type { ByRefsBody } from '../../schemas/backstage-api.ts';
import { recordById, wholeDraftOf, withLargeValues } from '../catalog/lookup.ts';
import { entityRecords, isLive, type EntityRecord } from '../catalog/record.ts';
import { toRow, type EntityRow } from '../catalog/rows.ts';
import { fold, formatReference, keyOf, parseReference, type Identity } from '../core/reference.ts';
import type { Mapping } from '../core/values.ts';
import type { Context } from '../platform/context.ts';
import { notFound } from '../platform/errors.ts';
import { documentOf, listedDocumentOf } from './document.ts';
import { Matcher, predicateOfFilters } from './predicate.ts';
import { commaSeparated } from './queries.ts';
import { refOf } from './relations.ts';
import { tableOf, type Table } from './table.ts';

/** The entity that is served under a Backstage reference. */
function rowOfRef(table: Table, text: string): EntityRow | undefined {
  const reference = parseReference(text);
  const ref = fold(formatReference(reference));
  const isIt = (row: EntityRow | undefined) => row !== undefined && refOf(table.catalog, row) === ref;
  // A name that Backstage would refuse or confuse is served in another form, which only its column knows.
  const renamed = () => table.column('metadata.name').get(fold(reference.name))?.positions ?? [];
  return (
    table.catalog.named(reference).find(isIt) ??
    renamed()
      .map((position) => table.rows[position])
      .find(isIt)
  );
}

async function presentRecord(ctx: Context, table: Table, stored: EntityRecord): Promise<Mapping> {
  const indexed = table.catalog.byId(stored.id);
  if (indexed?.entity.version === stored.version && !indexed.large) return table.present(indexed, []);
  const { record, resolution, draft } = await withLargeValues(ctx, stored);
  const row = indexed?.entity.version === record.version ? indexed : toRow(record, resolution);
  return table.present(row, [], documentOf(table.catalog, row, draft));
}

export async function entityByName(ctx: Context, identity: Identity): Promise<Mapping> {
  const table = await tableOf(ctx);
  const row = rowOfRef(table, formatReference(identity));
  const record = row && (await ctx.store.get(entityRecords, keyOf(row.entity)));
  if (!record || !isLive(record)) throw notFound(`Entity ${formatReference(identity)}`);
  return presentRecord(ctx, table, record);
}

export const entityByUid = async (ctx: Context, uid: string): Promise<Mapping> =>
  presentRecord(ctx, await tableOf(ctx), await recordById(ctx, uid));

/** One answer for each reference, in order; null where there is none or the filter leaves it out. */
export async function entitiesByRefs(
  ctx: Context,
  { entityRefs, fields, query }: ByRefsBody,
  filter?: string[],
) {
  const table = await tableOf(ctx);
  const predicate = query ?? predicateOfFilters(filter);
  const mask = predicate && new Matcher(table).match(predicate);
  const allowed = mask && new Set(table.rows.filter((_row, position) => mask[position]));
  const wanted = commaSeparated(fields);
  const needsLarge = wanted.length === 0 || wanted.some((field) => field.startsWith('spec'));
  const rows = entityRefs.map((ref) => rowOfRef(table, ref));
  const present = async (row: EntityRow | undefined) => {
    if (!row || allowed?.has(row) === false) return null;
    const draft = row.large && needsLarge ? await wholeDraftOf(ctx, row) : undefined;
    return table.present(
      row,
      wanted,
      draft ? documentOf(table.catalog, row, draft) : listedDocumentOf(table.catalog, row),
    );
  };
  return { items: await pMap(rows, present, { concurrency: 10 }) };
}
