import type { CreateEntity, UpdateEntity } from '../../schemas/catalog-api.ts';
import type { EntityDraft } from '../../schemas/entity.ts';
import { DEFAULT_NAMESPACE } from '../../schemas/vocabulary.ts';
import { fold, formatReference, keyOf } from '../core/reference.ts';
import type { Context } from '../platform/context.ts';
import { sameValue } from '../platform/digest.ts';
import { conflict, invalidField, notFound } from '../platform/errors.ts';
import { demandVersion } from '../platform/if-match.ts';
import type { Transaction } from '../platform/store/transaction.ts';
import { apiClaimOf, higherSources, managedElsewhere, reviseApiClaim } from './api-claim.ts';
import { API_SCOPE } from './claim.ts';
import { catalogOf } from './entity-index.ts';
import { largeValues, largeValuesId } from './large-values.ts';
import { changeCheckOf, demandMayCreate, notTheOwner, type ChangeCheck } from './ownership.ts';
import { entityRecords, findRecordById, isLive, type EntityRecord } from './record.ts';
import { declareRelations } from './relation-input.ts';
import { activeClaims, KEYED_FIELDS, resolve, toEntity, WHOLE_FIELDS, type Resolution } from './resolve.ts';
import { toRow } from './rows.ts';
import { preview, save } from './save.ts';

/** More referrers than this keep a dangling relation when their target is deleted. */
const REFERRERS_UNPINNED = 100;

export async function createEntity(ctx: Context, input: CreateEntity): Promise<EntityRecord> {
  const { relations, pinned } = await declareRelations(ctx, input.relations ?? []);
  const draft: EntityDraft = {
    ...input,
    namespace: input.namespace ?? DEFAULT_NAMESPACE,
    relations: relations.length > 0 ? relations : undefined,
  };
  return ctx.store.transaction(async (tx) => {
    const before = await tx.get(entityRecords, keyOf(draft));
    if (before && isLive(before))
      throw conflict(`${formatReference(draft)} already exists`, { id: before.id });
    await demandMayCreate(ctx, tx, draft);
    return save(ctx, tx, reviseApiClaim(ctx, before, draft, { pinned })).record;
  });
}

export async function openForChange(
  tx: Transaction,
  id: string,
  mayChange: ChangeCheck,
  ifMatch?: string | null,
) {
  const record = await findRecordById(tx, id);
  if (!record) throw notFound(`Entity ${id}`);
  const resolution = resolve(record.claims);
  const row = toRow(record, resolution);
  if (!mayChange(row)) throw notTheOwner(row);
  demandVersion(ifMatch, record.version, 'The entity has changed');
  return { record, resolution, row };
}

type Patch = Omit<UpdateEntity, 'relations'> & Pick<EntityDraft, 'relations'>;

/** The API's own claim with `patch` laid over it, and the fields in which it must hide what lower sources say. */
function patched(own: EntityDraft, record: EntityRecord, { draft, setBy }: Resolution, patch: Patch) {
  const shown = { ...toEntity(record, draft), relations: draft.relations ?? [] };
  const higher = higherSources(record);
  const wanted: Record<string, unknown> = { ...own };
  const cleared = new Set(apiClaimOf(record)?.cleared);
  const clear = (field: string) => {
    const claim = higher?.setBy.get(field);
    if (claim) throw managedElsewhere(`The ${field} of ${formatReference(draft)}`, claim, field);
    cleared.add(field);
  };
  for (const field of WHOLE_FIELDS) {
    const value = patch[field];
    if (value === undefined || sameValue(value, shown[field])) continue;
    wanted[field] = value ?? undefined;
    if (value === null) clear(field);
    else cleared.delete(field);
  }
  for (const field of KEYED_FIELDS) {
    const value = patch[field];
    if (value === undefined) continue;
    wanted[field] = value;
    for (const key of Object.keys(value)) cleared.delete(`${field}.${key}`);
    for (const name of setBy.keys()) {
      if (name.startsWith(`${field}.`) && !Object.hasOwn(value, name.slice(field.length + 1))) clear(name);
    }
  }
  const hasOtherSources = record.claims.some(({ scope }) => scope !== API_SCOPE);
  return {
    wanted: wanted as EntityDraft,
    cleared: hasOtherSources && cleared.size > 0 ? [...cleared] : undefined,
  };
}

/** What the API's claim says now, large values included, less what higher sources have since taken over. */
async function ownDraft(
  tx: Transaction,
  record: EntityRecord,
  { draft, setBy }: Resolution,
): Promise<EntityDraft> {
  const claim = apiClaimOf(record);
  const { kind, namespace, name } = draft;
  if (!claim) return { kind, namespace, name };
  const values = claim.large && (await tx.get(largeValues, largeValuesId(record.id, claim)));
  const whole = values ? { ...claim.draft, spec: { ...claim.draft.spec, ...values } } : claim.draft;
  const own: Record<string, unknown> = { ...whole };
  for (const field of WHOLE_FIELDS) if (setBy.get(field) !== claim) delete own[field];
  for (const field of KEYED_FIELDS) {
    const entries = Object.entries(whole[field] ?? {});
    if (whole[field])
      own[field] = Object.fromEntries(entries.filter(([key]) => setBy.get(`${field}.${key}`) === claim));
  }
  return own as EntityDraft;
}

export async function updateEntity(
  ctx: Context,
  id: string,
  input: UpdateEntity,
  ifMatch?: string | null,
  confirms?: readonly string[],
): Promise<EntityRecord> {
  const declared = input.relations && (await declareRelations(ctx, input.relations));
  const mayChange = await changeCheckOf(ctx);
  return ctx.store.transaction(async (tx) => {
    const { record, resolution } = await openForChange(tx, id, mayChange, ifMatch);
    for (const field of ['kind', 'namespace', 'name'] as const) {
      const given = input[field];
      if (given !== undefined && fold(given) !== fold(resolution.draft[field]))
        throw invalidField(field, 'cannot be changed');
    }
    const own = await ownDraft(tx, record, resolution);
    const { wanted, cleared } = patched(own, record, resolution, {
      ...input,
      relations: declared?.relations,
    });
    const previous = apiClaimOf(record);
    const marks = {
      overlay: previous ? previous.overlay : true,
      cleared,
      pinned: (declared ?? previous)?.pinned,
      confirms,
      mayBeStale: !ifMatch || ifMatch.includes('*'),
    };
    const revision = reviseApiClaim(ctx, record, wanted, marks);
    const isIdle = preview(ctx, revision).outcome === 'unchanged' && !revision.confirms?.length;
    return isIdle ? record : save(ctx, tx, revision).record;
  });
}

/** Ends the relations that `referrer` was given to `target` by id. */
function unpin(ctx: Context, tx: Transaction, referrer: EntityRecord, targetKey: string): void {
  const claim = apiClaimOf(referrer);
  const isOther = (target: string) => fold(target) !== targetKey;
  if (!claim?.pinned || claim.pinned.every(isOther)) return;
  const draft = { ...claim.draft, relations: claim.draft.relations?.filter(({ target }) => isOther(target)) };
  const revised = { ...claim, draft, pinned: claim.pinned.filter(isOther) };
  const claims = referrer.claims.map((each) => (each === claim ? revised : each));
  save(ctx, tx, { key: referrer.key, before: referrer, claims, scope: API_SCOPE });
}

/** Refused while another source still brings the entity, since it would come straight back. */
export async function deleteEntity(ctx: Context, id: string, ifMatch?: string | null): Promise<void> {
  const [mayChange, catalog] = await Promise.all([changeCheckOf(ctx), catalogOf(ctx)]);
  const row = catalog.byId(id.toLowerCase());
  const referrers = (row ? catalog.incoming(row) : []).filter(
    ({ from, implied }) => !implied && from !== row && from.sources.some(({ scope }) => scope === API_SCOPE),
  );
  const referrerKeys = [...new Set(referrers.map(({ from }) => keyOf(from.entity)))].slice(
    0,
    REFERRERS_UNPINNED,
  );
  await ctx.store.transaction(async (tx) => {
    const { record, resolution } = await openForChange(tx, id, mayChange, ifMatch);
    const other = activeClaims(record.claims).find(({ scope }) => scope !== API_SCOPE);
    if (other) throw managedElsewhere(formatReference(resolution.draft), other);
    for (const referrer of await tx.getMany(entityRecords, referrerKeys))
      if (referrer) unpin(ctx, tx, referrer, record.key);
    save(ctx, tx, { key: record.key, before: record, claims: [], scope: API_SCOPE });
    // Deleted on purpose, so a later entity of this name is a new one.
    tx.delete(entityRecords, record.key);
  });
}
