import type { EntityDraft } from '../../schemas/entity.ts';
import { formatReference, toEntityKey } from '../core/reference.ts';
import { can } from '../platform/actor.ts';
import { getIsoNow } from '../platform/clock.ts';
import type { Context } from '../platform/context.ts';
import { isSameValue, toDigest } from '../platform/digest.ts';
import { PorticoError, tooLarge } from '../platform/errors.ts';
import { API_SCOPE, API_SOURCE, type EntityClaim } from './claim.ts';
import { listAddresses } from './confirmed-members.ts';
import { packDraft } from './large-values.ts';
import { omitContestedOwner } from './owner-hold.ts';
import { isLive, type EntityRecord } from './record.ts';
import { getSourceRank, KEYED_FIELDS, resolveClaims, WHOLE_FIELDS } from './resolve.ts';
import type { EntityRevision, NewClaim } from './save.ts';

export const findApiClaim = (record: EntityRecord | undefined): EntityClaim | undefined =>
  record?.claims.find(({ scope }) => scope === API_SCOPE);

export function managedElsewhere(what: string, { source }: EntityClaim, field?: string): PorticoError {
  const { type, label, repo, path, line, url } = source;
  const advice = type === 'inferred' ? 'Remove or exclude it there.' : 'Change it there.';
  const details = { field, source: { type, label, repo, path, line, url } };
  return new PorticoError(
    409,
    'MANAGED_BY_SOURCE',
    `${what} comes from ${label}${url ? ` (${url})` : ''}. ${advice}`,
    { details },
  );
}

/** Undefined if no source outranks the API. */
export function resolveHigherSources(record: EntityRecord | undefined) {
  const higher =
    record?.claims.filter((claim) => getSourceRank(claim) < getSourceRank({ source: API_SOURCE })) ?? [];
  return higher.length > 0 ? resolveClaims(higher) : undefined;
}

/** Drops what a higher source already says, and refuses what it would override. */
function dropOutrankedFields(wanted: EntityDraft, record: EntityRecord | undefined): EntityDraft {
  const higher = resolveHigherSources(record);
  if (!higher) return wanted;
  const isFree = (field: string, agrees: () => boolean) => {
    const claim = higher.setBy.get(field);
    if (claim && !agrees())
      throw managedElsewhere(`The ${field} of ${formatReference(wanted)}`, claim, field);
    return !claim;
  };
  const draft: Record<string, unknown> = {
    kind: wanted.kind,
    namespace: wanted.namespace,
    name: wanted.name,
  };
  for (const field of WHOLE_FIELDS) {
    const value = wanted[field];
    if (value !== undefined && isFree(field, () => isSameValue(value, higher.draft[field])))
      draft[field] = value;
  }
  for (const field of KEYED_FIELDS) {
    const theirs: Record<string, unknown> = higher.draft[field] ?? {};
    const free = Object.entries(wanted[field] ?? {}).filter(([key, value]) => {
      const digest = field === 'spec' ? higher.large.get(key)?.large?.[key] : undefined;
      return isFree(`${field}.${key}`, () =>
        digest ? toDigest(value) === digest : isSameValue(value, theirs[key]),
      );
    });
    if (free.length > 0) draft[field] = Object.fromEntries(free);
  }
  return draft as EntityDraft;
}

interface ClaimOptions extends Pick<EntityClaim, 'overlay' | 'cleared' | 'pinned'> {
  /** The members that a platform engineer confirms by this change. By default, the whole list if they set it. */
  confirms?: readonly string[];
  /** The caller named no version, so what they send may be older than a developer's change. */
  mayBeStale?: boolean;
}

/** The members that this edit sets. A list that is sent back unchanged beside another edit sets none. */
function listSetMembers(before: EntityRecord | undefined, wanted: EntityDraft): string[] {
  const listed = listAddresses(wanted);
  if (listed.length === 0 || !before || !isLive(before)) return listed;
  return isSameValue(listed, listAddresses(resolveClaims(before.claims).draft)) ? [] : listed;
}

/** The revision in which the API's claim on an entity becomes `wanted`. */
export function reviseApiClaim(
  ctx: Context,
  before: EntityRecord | undefined,
  wanted: EntityDraft,
  { confirms, mayBeStale, ...marks }: ClaimOptions = {},
): EntityRevision {
  const { bytes, omissions, ...packed } = packDraft(
    omitContestedOwner(dropOutrankedFields(wanted, before), before),
  );
  if (omissions) throw tooLarge(`${formatReference(wanted)} is too large: ${omissions.join('; ')}`);
  const previous = isLive(before) ? findApiClaim(before) : undefined;
  const sameMembers = isSameValue(previous?.draft.spec?.members, packed.draft.spec?.members);
  const now = getIsoNow(ctx.clock);
  const claim: NewClaim = {
    ...packed,
    ...marks,
    vouched: sameMembers ? previous?.vouched : undefined,
    source: API_SOURCE,
    scope: API_SCOPE,
    created_at: previous?.created_at ?? now,
    updated_at: now,
  };
  const others = before?.claims.filter(({ scope }) => scope !== API_SCOPE) ?? [];
  const set = mayBeStale && before?.members_by_developer ? [] : listSetMembers(before, packed.draft);
  return {
    key: toEntityKey(wanted),
    before,
    claims: [...others, claim],
    scope: API_SCOPE,
    confirms: can(ctx.actor, 'entity:manage') ? (confirms ?? set) : [],
  };
}
