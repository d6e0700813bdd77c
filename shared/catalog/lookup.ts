import type { EntityDraft } from '../../schemas/entity.ts';
import { formatReference, keyOf, type Identity } from '../core/reference.ts';
import type { Context } from '../platform/context.ts';
import { notFound } from '../platform/errors.ts';
import { catalogOf } from './entity-index.ts';
import { loadLargeValues, pointersOf } from './large-values.ts';
import { entityRecords, findRecordById, isLive, type EntityRecord } from './record.ts';
import { resolve, type Resolution } from './resolve.ts';
import { toRow, type EntityRow } from './rows.ts';

export async function recordById(ctx: Context, id: string): Promise<EntityRecord> {
  const record = await findRecordById(ctx.store, id);
  if (!record) throw notFound(`Entity ${id}`);
  return record;
}

/** By key, or else as a reference, so that `component/default/x` finds the service. */
export async function recordByName(ctx: Context, identity: Identity): Promise<EntityRecord> {
  const key = keyOf(identity);
  let record = await ctx.store.get(entityRecords, key);
  if (!isLive(record)) {
    const meant = (await catalogOf(ctx)).resolve(key);
    record = meant && (await ctx.store.get(entityRecords, keyOf(meant.entity)));
  }
  if (!record || !isLive(record)) throw notFound(`Entity ${formatReference(identity)}`);
  return record;
}

/** The row of an entity, from the store if it is too new for this instance's index. */
export async function rowById(ctx: Context, id: string): Promise<EntityRow> {
  return (await catalogOf(ctx)).byId(id.toLowerCase()) ?? toRow(await recordById(ctx, id));
}

interface WholeRecord {
  record: EntityRecord;
  resolution: Resolution;
  draft: EntityDraft;
}

/** A record resolved with its large values. If a change replaces them meanwhile, the newer record is given. */
export async function withLargeValues(ctx: Context, record: EntityRecord): Promise<WholeRecord> {
  const resolution = resolve(record.claims);
  if (resolution.large.size === 0) return { record, resolution, draft: resolution.draft };
  const values = await loadLargeValues(ctx.store, pointersOf(record.id, resolution.large));
  if (values)
    return {
      record,
      resolution,
      draft: { ...resolution.draft, spec: { ...resolution.draft.spec, ...values } },
    };
  const newer = await recordById(ctx, record.id);
  if (newer.version === record.version) throw new Error(`The large values of ${record.key} are missing`);
  return withLargeValues(ctx, newer);
}

/** A row as a draft, without its large values. */
export function draftOfRow({ entity, relations, origin }: EntityRow): EntityDraft {
  const { id, inferred, version, created_at, updated_at, ...fields } = entity;
  const isEmpty = (value: unknown) =>
    value == null || (typeof value === 'object' && Object.keys(value).length === 0);
  const said = Object.entries({ ...fields, relations, origin }).filter(([, value]) => !isEmpty(value));
  return Object.fromEntries(said) as EntityDraft;
}

/** A row as a draft, whole. It costs reads only if the entity has large values. Undefined if it has just gone. */
export async function wholeDraftOf(ctx: Context, row: EntityRow): Promise<EntityDraft | undefined> {
  const draft = draftOfRow(row);
  if (!row.large) return draft;
  const values = await loadLargeValues(ctx.store, row.large);
  if (values) return { ...draft, spec: { ...draft.spec, ...values } };
  const record = await findRecordById(ctx.store, row.entity.id);
  return record && (await withLargeValues(ctx, record)).draft;
}
