// A copy is the file of an entity that another source brings. It must never keep that entity in the catalog.

import type { EntityDraft } from '../../schemas/entity.ts';
import { findApiClaim, resolveHigherSources, reviseApiClaim } from '../catalog/api-claim.ts';
import { API_SCOPE, type EntityClaim } from '../catalog/claim.ts';
import { loadCatalog } from '../catalog/entity-index.ts';
import { isSameOwner } from '../catalog/owner-hold.ts';
import { entityRecords, type EntityRecord } from '../catalog/record.ts';
import { KEYED_FIELDS, resolveClaims, WHOLE_FIELDS } from '../catalog/resolve.ts';
import { saveRevision, type EntityRevision } from '../catalog/save.ts';
import { toBatches } from '../core/batches.ts';
import { getOwn, isEmpty } from '../core/values.ts';
import type { Context } from '../platform/context.ts';
import { isSameValue, toDigest } from '../platform/digest.ts';
import type { GitOpsLedger } from './internal/ledger.ts';
import { loadPortalDraft } from './internal/version.ts';

export const COPY_HEADER =
  '# portico:copy - this entity comes from another source, which outranks this file.\n';
export const COPY_LINE = /^# portico:copy\b.*\r?\n/m;
export const isCopy = (file: Uint8Array): boolean => COPY_LINE.test(new TextDecoder().decode(file));

export const listOtherClaims = (record: EntityRecord | undefined): EntityClaim[] =>
  record?.claims.filter(({ scope }) => scope !== API_SCOPE) ?? [];

/** What a file adds to the other sources of its entity, and the fields in which a higher one overrules it. */
function findAdditions(draft: EntityDraft, record: EntityRecord, overlay: boolean) {
  const [others, higher] = [resolveClaims(listOtherClaims(record)), resolveHigherSources(record)];
  const overruled: string[] = [];
  const isAddition = (field: string, agrees: boolean) => {
    const claim = higher?.setBy.get(field);
    if (claim && !agrees) overruled.push(`${field} comes from ${claim.source.label}`);
    return !claim && !(overlay && agrees);
  };
  const fields: Record<string, unknown> = {};
  for (const field of WHOLE_FIELDS) {
    const value = draft[field];
    if (value !== undefined && isAddition(field, isSameValue(value, others.draft[field])))
      fields[field] = value;
  }
  for (const field of KEYED_FIELDS) {
    const entries = Object.entries(draft[field] ?? {}).filter(([key, value]) => {
      const large = field === 'spec' ? others.large.get(key)?.large?.[key] : undefined;
      const theirs = large ?? toDigest(getOwn<unknown>(others.draft[field] ?? {}, key));
      return isAddition(`${field}.${key}`, toDigest(value) === theirs);
    });
    if (entries.length > 0) fields[field] = Object.fromEntries(entries);
  }
  return { fields, overruled };
}

export const withoutApiClaim = (record: EntityRecord): EntityRevision => ({
  key: record.key,
  before: record,
  claims: listOtherClaims(record),
  scope: API_SCOPE,
});

/** The revision for a file whose entity has other sources too. Unlike `apply`, it refuses nothing. */
export function reviseBesideOthers(ctx: Context, record: EntityRecord, draft: EntityDraft, overlay: boolean) {
  const { fields, overruled } = findAdditions(draft, record, overlay);
  if (overlay && isEmpty(fields)) return { revision: withoutApiClaim(record), overruled };
  const { kind, namespace, name, origin } = draft;
  const wanted = { kind, namespace, name, ...fields, origin: overlay ? undefined : origin };
  return { revision: reviseApiClaim(ctx, record, wanted, { overlay: overlay || undefined }), overruled };
}

/** Whether only other sources keep the entity in the catalog. */
export const isSourcedElsewhere = (record: EntityRecord | undefined): boolean => {
  const own = findApiClaim(record);
  return !own || own.overlay === true;
};

/** A copy held the rights only for its source, which takes them unless it names another owner than the copy did. */
const isStandInHold = ({ owner_hold: hold, claims }: EntityRecord): boolean =>
  hold?.scope === API_SCOPE &&
  (!hold.owner_ref || isSameOwner(hold.owner_ref, resolveClaims(claims).draft.owner_ref));

/** Hands entities that were made from copies over to their own sources, once those bring them. */
export async function handOverRestored(ctx: Context, { restored }: GitOpsLedger): Promise<void> {
  if (restored.size === 0) return;
  const catalog = await loadCatalog(ctx);
  const hasSource = (key: string) => catalog.byKey(key)?.sources.some(({ scope }) => scope !== API_SCOPE);
  for (const keys of toBatches([...restored.keys()].filter(hasSource), { count: 25 })) {
    const handed = await ctx.store.transaction(async (tx) => {
      const records = (await tx.getMany(entityRecords, keys)).filter(
        (record) => listOtherClaims(record).length > 0,
      );
      const drafts = await Promise.all(records.map((record) => loadPortalDraft(tx, record)));
      return records.flatMap((record, at) => {
        const draft = drafts[at];
        if (!record || !draft) return [];
        const { revision } = reviseBesideOthers(ctx, record, draft, true);
        return saveRevision(ctx, tx, { ...revision, endsHold: isStandInHold(record) }).record;
      });
    });
    for (const { key } of handed) restored.delete(key);
  }
}
