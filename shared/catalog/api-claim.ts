import type { EntityDraft } from '../../schemas/entity.ts';
import { formatReference, keyOf } from '../core/reference.ts';
import { can } from '../platform/actor.ts';
import { isoNow } from '../platform/clock.ts';
import type { Context } from '../platform/context.ts';
import { digestOf, sameValue } from '../platform/digest.ts';
import { PorticoError, tooLarge } from '../platform/errors.ts';
import { API_SCOPE, API_SOURCE, type Claim } from './claim.ts';
import { listAddresses } from './confirmed-members.ts';
import { pack } from './large-values.ts';
import { omitContestedOwner } from './owner-hold.ts';
import { isLive, type EntityRecord } from './record.ts';
import { KEYED_FIELDS, rankOf, resolve, WHOLE_FIELDS } from './resolve.ts';
import type { NewClaim, Revision } from './save.ts';

export const apiClaimOf = (record: EntityRecord | undefined): Claim | undefined =>
  record?.claims.find(({ scope }) => scope === API_SCOPE);

export function managedElsewhere(what: string, { source }: Claim, field?: string): PorticoError {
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

/** The resolution of the sources that outrank the API, if there are any. */
export function higherSources(record: EntityRecord | undefined) {
  const higher = record?.claims.filter((claim) => rankOf(claim) < rankOf({ source: API_SOURCE })) ?? [];
  return higher.length > 0 ? resolve(higher) : undefined;
}

/** Drops what a higher source already says, and refuses what it would override. */
function belowHigherSources(wanted: EntityDraft, record: EntityRecord | undefined): EntityDraft {
  const higher = higherSources(record);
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
    if (value !== undefined && isFree(field, () => sameValue(value, higher.draft[field])))
      draft[field] = value;
  }
  for (const field of KEYED_FIELDS) {
    const theirs: Record<string, unknown> = higher.draft[field] ?? {};
    const free = Object.entries(wanted[field] ?? {}).filter(([key, value]) => {
      const digest = field === 'spec' ? higher.large.get(key)?.large?.[key] : undefined;
      return isFree(`${field}.${key}`, () =>
        digest ? digestOf(value) === digest : sameValue(value, theirs[key]),
      );
    });
    if (free.length > 0) draft[field] = Object.fromEntries(free);
  }
  return draft as EntityDraft;
}

interface ClaimOptions extends Pick<Claim, 'overlay' | 'cleared' | 'pinned'> {
  /** Whom a platform engineer confirms by this change. By default, all of a list of members that they set. */
  confirms?: readonly string[];
  /** The caller named no version, so what they send may be older than a developer's change. */
  mayBeStale?: boolean;
}

/** A list that is only sent back as it was, beside some other edit, has not been set. */
function listSetMembers(before: EntityRecord | undefined, wanted: EntityDraft): string[] {
  const listed = listAddresses(wanted);
  if (listed.length === 0 || !before || !isLive(before)) return listed;
  return sameValue(listed, listAddresses(resolve(before.claims).draft)) ? [] : listed;
}

/** The revision in which the API's claim on an entity becomes `wanted`. */
export function reviseApiClaim(
  ctx: Context,
  before: EntityRecord | undefined,
  wanted: EntityDraft,
  { confirms, mayBeStale, ...marks }: ClaimOptions = {},
): Revision {
  const { bytes, omissions, ...packed } = pack(
    omitContestedOwner(belowHigherSources(wanted, before), before),
  );
  if (omissions) throw tooLarge(`${formatReference(wanted)} is too large: ${omissions.join('; ')}`);
  const previous = isLive(before) ? apiClaimOf(before) : undefined;
  const sameMembers = sameValue(previous?.draft.spec?.members, packed.draft.spec?.members);
  const now = isoNow(ctx.clock);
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
    key: keyOf(wanted),
    before,
    claims: [...others, claim],
    scope: API_SCOPE,
    confirms: can(ctx.actor, 'entity:manage') ? (confirms ?? set) : [],
  };
}
