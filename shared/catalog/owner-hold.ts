// Anyone can push a file or deploy a workload under an entity's name, and so outrank the source that named its owner.
// The owner that is shown follows precedence. The right to change the entity stays with the source that came first.

import type { EntityDraft } from '../../schemas/entity.ts';
import { toOwnerKey } from '../core/reference.ts';
import { isSameValue } from '../platform/digest.ts';
import { API_SCOPE, type EntityClaim, type OfferedClaim } from './claim.ts';
import { isLive, type EntityRecord, type OwnerHold } from './record.ts';
import { getSourceRank, listActiveClaims, resolveClaims, type ResolvedClaims } from './resolve.ts';

interface ResolvedRecord {
  record: EntityRecord;
  resolution: ResolvedClaims;
}

export const isSameOwner = (a: string | null | undefined, b: string | null | undefined): boolean =>
  a && b ? toOwnerKey(a) === toOwnerKey(b) : !a && !b;

/** An owner that is only inferred from a Kubernetes namespace does not count, so a manifest can replace it. */
const namesOwner = ({ draft, source }: EntityClaim) =>
  Boolean(draft.owner_ref) && !(source.type === 'inferred' && source.provider === 'kubernetes');

const getClusterPath = ({ source }: EntityClaim) =>
  source.provider === 'kubernetes' ? (source.owner_path ?? source.path) : undefined;

/** The hold of an entity whose owner nobody contests. */
function findUsualHold({ record, resolution: { draft, setBy } }: ResolvedRecord): OwnerHold | undefined {
  const owner_ref = draft.owner_ref ?? null;
  const belongsToCreator = !owner_ref && record.created_by !== null;
  if (belongsToCreator || setBy.get('owner_ref')?.scope === API_SCOPE) return { scope: API_SCOPE, owner_ref };
  const [oldest] = listActiveClaims(record.claims)
    .filter((claim) => namesOwner(claim) && isSameOwner(claim.draft.owner_ref, owner_ref))
    .sort((a, b) => Date.parse(a.created_at) - Date.parse(b.created_at));
  return oldest && { scope: oldest.scope, place: getClusterPath(oldest), owner_ref };
}

/** Whether an entity may follow this claim to another key. Else a stranger could free its name, and then take it. */
export function mayMove(record: EntityRecord, scope: string, { source }: OfferedClaim): boolean {
  if (record.claims.length === 0) return !record.owner_hold;
  const hold = record.owner_hold ?? findUsualHold({ record, resolution: resolveClaims(record.claims) });
  return !hold || (hold.scope === scope && (!hold.place || hold.place === (source.kind_path ?? source.path)));
}

function carryHold(hold: OwnerHold, { record, resolution }: ResolvedRecord): OwnerHold | undefined {
  // The holder's file counts here even while an earlier file has the name.
  const claims = record.claims
    .filter(({ scope }) => scope === hold.scope)
    .sort((a, b) => getSourceRank(a) - getSourceRank(b));
  const named = claims.find((claim) => namesOwner(claim) && getClusterPath(claim) === hold.place)?.draft
    .owner_ref;
  // Anyone can silence a workload, by outranking it or by drawing it to another entity, so its hold outlasts it.
  if (hold.place) return named ? { ...hold, owner_ref: named } : hold;
  if (resolution.setBy.get('owner_ref')?.scope === API_SCOPE) return undefined;
  // The API's claim forgets an owner that is outranked, so the hold remembers it.
  if (hold.scope === API_SCOPE) return hold;
  if (claims.length === 0) return undefined;
  if (named) return { ...hold, owner_ref: named };
  // To stop naming an owner is not to agree with the one that another source names.
  const shownBy = resolution.setBy.get('owner_ref');
  return shownBy && namesOwner(shownBy) ? hold : undefined;
}

/** An owner that awaits confirmation and is only sent back, beside some other edit, has not been set. */
export function omitContestedOwner(wanted: EntityDraft, record: EntityRecord | undefined): EntityDraft {
  if (!record?.owner_hold || !isLive(record)) return wanted;
  const { draft, setBy } = resolveClaims(record.claims);
  const { owner_ref, ...rest } = wanted;
  const isSentBack = isSameOwner(owner_ref, draft.owner_ref) && setBy.get('owner_ref')?.scope !== API_SCOPE;
  return isSentBack && !isSameOwner(owner_ref, record.owner_hold.owner_ref) ? rest : wanted;
}

/** An entity before and after a change by the scope `writer`. It is unresolved while it is not in the catalog. */
interface Change {
  before: EntityRecord | undefined;
  was: ResolvedRecord | undefined;
  is: ResolvedRecord | undefined;
  writer: string;
}

/** The hold to store after a change. The usual one is not stored. */
export function reviseHold({ before, was, is, writer }: Change): OwnerHold | undefined {
  const hold = before?.owner_hold ?? (was && findUsualHold(was));
  if (!is) return hold?.place ? hold : undefined;
  // Only those who may change the entity edit it through the API.
  const isHandedOver =
    writer === API_SCOPE &&
    was &&
    !isSameOwner(was.resolution.draft.owner_ref, is.resolution.draft.owner_ref);
  const carried = hold && !isHandedOver ? carryHold(hold, is) : undefined;
  return carried && !isSameValue(carried, findUsualHold(is)) ? carried : undefined;
}
