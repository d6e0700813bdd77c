import type { CreateEntity, UpdateEntity } from '../../schemas/catalog-api.ts';
import type { EntityDraft } from '../../schemas/entity.ts';
import { DEFAULT_NAMESPACE } from '../../schemas/vocabulary.ts';
import { foldCase, formatReference, toEntityKey } from '../core/reference.ts';
import type { Context } from '../platform/context.ts';
import { isSameValue } from '../platform/digest.ts';
import { conflict, invalidField, notFound } from '../platform/errors.ts';
import { requireVersion } from '../platform/if-match.ts';
import type { Transaction } from '../platform/store/transaction.ts';
import { findApiClaim, managedElsewhere, resolveHigherSources, reviseApiClaim } from './api-claim.ts';
import { API_SCOPE } from './claim.ts';
import { loadCatalog } from './entity-index.ts';
import { declareRelations } from './internal/relation-input.ts';
import { largeValues, toLargeValuesId } from './large-values.ts';
import { loadChangeCheck, notTheOwner, requireCanCreate, type EntityChangeCheck } from './ownership.ts';
import { entityRecords, isLive, loadLiveRecord, type EntityRecord } from './record.ts';
import {
  KEYED_FIELDS,
  listActiveClaims,
  resolveClaims,
  toEntity,
  WHOLE_FIELDS,
  type ResolvedClaims,
} from './resolve.ts';
import { toEntityRow } from './rows.ts';
import { previewRevision, saveRevision } from './save.ts';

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
    const before = await tx.get(entityRecords, toEntityKey(draft));
    if (before && isLive(before))
      throw conflict(`${formatReference(draft)} already exists`, { id: before.id });
    await requireCanCreate(ctx, tx, draft);
    return saveRevision(ctx, tx, reviseApiClaim(ctx, before, draft, { pinned })).record;
  });
}

export async function loadForChange(
  tx: Transaction,
  id: string,
  mayChange: EntityChangeCheck,
  ifMatch?: string | null,
) {
  const record = await loadLiveRecord(tx, id);
  if (!record) throw notFound(`Entity ${id}`);
  const resolution = resolveClaims(record.claims);
  const row = toEntityRow(record, resolution);
  if (!mayChange(row)) throw notTheOwner(row);
  requireVersion(ifMatch, record.version, 'The entity has changed');
  return { record, resolution, row };
}

type Patch = Omit<UpdateEntity, 'relations'> & Pick<EntityDraft, 'relations'>;

/** The API's own claim with `patch` laid over it, and the fields in which it must hide what lower sources say. */
function applyPatch(own: EntityDraft, record: EntityRecord, { draft, setBy }: ResolvedClaims, patch: Patch) {
  const shown = { ...toEntity(record, draft), relations: draft.relations ?? [] };
  const higher = resolveHigherSources(record);
  const wanted: Record<string, unknown> = { ...own };
  const cleared = new Set(findApiClaim(record)?.cleared);
  const clear = (field: string) => {
    const claim = higher?.setBy.get(field);
    if (claim) throw managedElsewhere(`The ${field} of ${formatReference(draft)}`, claim, field);
    cleared.add(field);
  };
  for (const field of WHOLE_FIELDS) {
    const value = patch[field];
    if (value === undefined || isSameValue(value, shown[field])) continue;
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
async function loadApiDraft(
  tx: Transaction,
  record: EntityRecord,
  { draft, setBy }: ResolvedClaims,
): Promise<EntityDraft> {
  const claim = findApiClaim(record);
  const { kind, namespace, name } = draft;
  if (!claim) return { kind, namespace, name };
  const values = claim.large && (await tx.get(largeValues, toLargeValuesId(record.id, claim)));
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
  const mayChange = await loadChangeCheck(ctx);
  return ctx.store.transaction(async (tx) => {
    const { record, resolution } = await loadForChange(tx, id, mayChange, ifMatch);
    for (const field of ['kind', 'namespace', 'name'] as const) {
      const given = input[field];
      if (given !== undefined && foldCase(given) !== foldCase(resolution.draft[field]))
        throw invalidField(field, 'cannot be changed');
    }
    const own = await loadApiDraft(tx, record, resolution);
    const { wanted, cleared } = applyPatch(own, record, resolution, {
      ...input,
      relations: declared?.relations,
    });
    const previous = findApiClaim(record);
    const marks = {
      overlay: previous ? previous.overlay : true,
      cleared,
      pinned: (declared ?? previous)?.pinned,
      confirms,
      mayBeStale: !ifMatch || ifMatch.includes('*'),
    };
    const revision = reviseApiClaim(ctx, record, wanted, marks);
    const isIdle = previewRevision(ctx, revision).outcome === 'unchanged' && !revision.confirms?.length;
    return isIdle ? record : saveRevision(ctx, tx, revision).record;
  });
}

/** Ends the relations that `referrer` was given to `target` by id. */
function unpin(ctx: Context, tx: Transaction, referrer: EntityRecord, targetKey: string): void {
  const claim = findApiClaim(referrer);
  const isOther = (target: string) => foldCase(target) !== targetKey;
  if (!claim?.pinned || claim.pinned.every(isOther)) return;
  const draft = { ...claim.draft, relations: claim.draft.relations?.filter(({ target }) => isOther(target)) };
  const revised = { ...claim, draft, pinned: claim.pinned.filter(isOther) };
  const claims = referrer.claims.map((each) => (each === claim ? revised : each));
  saveRevision(ctx, tx, { key: referrer.key, before: referrer, claims, scope: API_SCOPE });
}

/** Refused while another source still brings the entity, since it would come straight back. */
export async function deleteEntity(ctx: Context, id: string, ifMatch?: string | null): Promise<void> {
  const [mayChange, catalog] = await Promise.all([loadChangeCheck(ctx), loadCatalog(ctx)]);
  const row = catalog.byId(id.toLowerCase());
  const referrers = (row ? catalog.incoming(row) : []).filter(
    ({ from, implied }) => !implied && from !== row && from.sources.some(({ scope }) => scope === API_SCOPE),
  );
  const referrerKeys = [...new Set(referrers.map(({ from }) => toEntityKey(from.entity)))].slice(
    0,
    REFERRERS_UNPINNED,
  );
  await ctx.store.transaction(async (tx) => {
    const { record, resolution } = await loadForChange(tx, id, mayChange, ifMatch);
    const other = listActiveClaims(record.claims).find(({ scope }) => scope !== API_SCOPE);
    if (other) throw managedElsewhere(formatReference(resolution.draft), other);
    for (const referrer of await tx.getMany(entityRecords, referrerKeys))
      if (referrer) unpin(ctx, tx, referrer, record.key);
    saveRevision(ctx, tx, { key: record.key, before: record, claims: [], scope: API_SCOPE });
    // Deleted on purpose, so a later entity of this name is a new one.
    tx.delete(entityRecords, record.key);
  });
}
