import { DAY } from '../platform/limits/units.ts';
import { defineCollection } from '../platform/store/collection.ts';
import type { StoreReader } from '../platform/store/reader.ts';
import type { EntityClaim } from './claim.ts';

/** The source that decides who may change an entity, and the owner that it names. */
export interface OwnerHold {
  scope: string;
  /** All clusters are one scope, so there it is one workload or entity file that decides. */
  place?: string;
  /** Null leaves the entity to its creator. */
  owner_ref: string | null;
}

/** How long a withdrawn entity keeps its id and edits, in case its file comes back or moves. */
const RETENTION_MS = 90 * DAY;

/** Everything stored about one key. The entity itself is resolved from the claims. */
export interface EntityRecord {
  id: string;
  key: string;
  /** Oldest first. */
  claims: EntityClaim[];
  version: number;
  created_at: string;
  updated_at: string;
  /** The person or key that made it through the API. */
  created_by: string | null;
  /** For a team: the addresses on its list that a platform engineer has confirmed. */
  confirmed_members?: string[];
  /** For a team: its list was last written by a file, or by someone who cannot confirm members. */
  members_by_developer?: true;
  owner_hold?: OwnerHold;
}

export const isLive = (record: EntityRecord | undefined): boolean =>
  record?.claims.some((claim) => !claim.overlay) ?? false;

/** By key, which makes the key unique. */
export const entityRecords = defineCollection<EntityRecord>()({
  name: 'entities',
  fields: ({ id }) => ({ entity_id: id }),
  queries: { byId: { equal: ['entity_id'] } },
  expiresAt: ({ claims, updated_at }) =>
    claims.every((claim) => claim.overlay) ? Date.parse(updated_at) + RETENTION_MS : undefined,
});

export async function loadLiveRecord(store: StoreReader, id: string): Promise<EntityRecord | undefined> {
  const { items } = await store.query(entityRecords, 'byId', {
    equal: { entity_id: id.toLowerCase() },
    limit: 1,
  });
  return items.find(isLive);
}
