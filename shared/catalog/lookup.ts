import type { EntityDraft } from '../../schemas/entity.ts';
import { formatReference, toEntityKey, type FullEntityRef } from '../core/reference.ts';
import type { Context } from '../platform/context.ts';
import { notFound } from '../platform/errors.ts';
import { loadCatalog } from './entity-index.ts';
import { loadLargeValues, toLargePointers } from './large-values.ts';
import { entityRecords, isLive, loadLiveRecord, type EntityRecord } from './record.ts';
import { resolveClaims, type ResolvedClaims } from './resolve.ts';
import { toEntityRow, type EntityRow } from './rows.ts';

export async function loadRecordById(ctx: Context, id: string): Promise<EntityRecord> {
  const record = await loadLiveRecord(ctx.store, id);
  if (!record) throw notFound(`Entity ${id}`);
  return record;
}

/** By key, or else as a reference, so that `component/default/x` finds the service. */
export async function loadRecordByName(ctx: Context, identity: FullEntityRef): Promise<EntityRecord> {
  const key = toEntityKey(identity);
  let record = await ctx.store.get(entityRecords, key);
  if (!isLive(record)) {
    const meant = (await loadCatalog(ctx)).resolve(key);
    record = meant && (await ctx.store.get(entityRecords, toEntityKey(meant.entity)));
  }
  if (!record || !isLive(record)) throw notFound(`Entity ${formatReference(identity)}`);
  return record;
}

/** The row of an entity, from the store if it is too new for this instance's index. */
export async function loadRowById(ctx: Context, id: string): Promise<EntityRow> {
  return (await loadCatalog(ctx)).byId(id.toLowerCase()) ?? toEntityRow(await loadRecordById(ctx, id));
}

interface WholeRecord {
  record: EntityRecord;
  resolution: ResolvedClaims;
  draft: EntityDraft;
}

/** A record resolved with its large values. If a change replaces them meanwhile, the newer record is given. */
export async function withLargeValues(ctx: Context, record: EntityRecord): Promise<WholeRecord> {
  const resolution = resolveClaims(record.claims);
  if (resolution.large.size === 0) return { record, resolution, draft: resolution.draft };
  const values = await loadLargeValues(ctx.store, toLargePointers(record.id, resolution.large));
  if (values)
    return {
      record,
      resolution,
      draft: { ...resolution.draft, spec: { ...resolution.draft.spec, ...values } },
    };
  const newer = await loadRecordById(ctx, record.id);
  if (newer.version === record.version) throw new Error(`The large values of ${record.key} are missing`);
  return withLargeValues(ctx, newer);
}

/** A row as a draft, without its large values. */
export function rowToDraft({ entity, relations, origin }: EntityRow): EntityDraft {
  const { id, inferred, version, created_at, updated_at, ...fields } = entity;
  const isEmpty = (value: unknown) =>
    value == null || (typeof value === 'object' && Object.keys(value).length === 0);
  const said = Object.entries({ ...fields, relations, origin }).filter(([, value]) => !isEmpty(value));
  return Object.fromEntries(said) as EntityDraft;
}

/** A row as a draft, whole. It costs reads only if the entity has large values. Undefined if it has just gone. */
export async function loadWholeDraft(ctx: Context, row: EntityRow): Promise<EntityDraft | undefined> {
  const draft = rowToDraft(row);
  if (!row.large) return draft;
  const values = await loadLargeValues(ctx.store, row.large);
  if (values) return { ...draft, spec: { ...draft.spec, ...values } };
  const record = await loadLiveRecord(ctx.store, row.entity.id);
  return record && (await withLargeValues(ctx, record)).draft;
}
