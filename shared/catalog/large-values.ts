import type { EntityDraft } from '../../schemas/entity.ts';
import { countJsonBytes } from '../core/batches.ts';
import { toDigest } from '../platform/digest.ts';
import { catalogLimits } from '../platform/limits/catalog.ts';
import { defineCollection } from '../platform/store/collection.ts';
import type { StoreReader } from '../platform/store/reader.ts';
import type { EntityClaim } from './claim.ts';

/** A claim's large `spec` values. They are kept out of the record, the index and the audit log. */
export const largeValues = defineCollection<Record<string, unknown>>()({ name: 'entity_large_values' });

export const toLargeValuesId = (entityId: string, { large }: Pick<EntityClaim, 'large'>): string =>
  `${entityId}:${toDigest(large)}`;

/** A draft made ready to store. */
export interface PackedDraft extends Pick<EntityClaim, 'draft' | 'large' | 'omissions'> {
  values?: Record<string, unknown>;
  bytes: number;
}

const countBytes = (value: unknown) =>
  typeof value === 'string' ? Buffer.byteLength(value) : countJsonBytes(value);

/** Given up in this order when a draft is too large even without its large values. */
const EXPENDABLE = ['origin', 'spec', 'annotations', 'labels', 'scm', 'relations', 'links', 'tags'] as const;

function shrink(draft: EntityDraft, omissions: string[]): EntityDraft {
  const { entityBytes } = catalogLimits;
  const smaller = { ...draft };
  for (const field of EXPENDABLE.toSorted((a, b) => countJsonBytes(draft[b]) - countJsonBytes(draft[a]))) {
    if (countJsonBytes(smaller) <= entityBytes) break;
    omissions.push(`${field} takes the entity over its limit of ${entityBytes} bytes`);
    delete smaller[field];
  }
  return smaller;
}

/** Sets a draft's large values apart. What is over a limit is left out and named in `omissions`. */
export function packDraft(whole: EntityDraft): PackedDraft {
  const { inlineValueBytes, largeValueBytes } = catalogLimits;
  const bytes = countJsonBytes(whole);
  if (bytes <= inlineValueBytes) return { draft: whole, bytes };

  const inline: [string, unknown][] = [];
  const apart: [string, unknown][] = [];
  const omissions: string[] = [];
  let room = largeValueBytes;
  for (const entry of Object.entries(whole.spec ?? {})) {
    const size = countBytes(entry[1]);
    // A team's members decide ownership, which is answered from the index.
    if (size <= inlineValueBytes || (whole.kind === 'group' && entry[0] === 'members')) {
      inline.push(entry);
    } else if (size > room) {
      omissions.push(
        `spec.${entry[0]} has ${size} bytes, and an entity's large values may total ${largeValueBytes}`,
      );
    } else {
      apart.push(entry);
      room -= size;
    }
  }
  const draft = shrink(whole.spec ? { ...whole, spec: Object.fromEntries(inline) } : whole, omissions);
  return {
    draft,
    bytes: countJsonBytes(draft) + largeValueBytes - room,
    ...(omissions.length > 0 && { omissions }),
    ...(apart.length > 0 && {
      values: Object.fromEntries(apart),
      large: Object.fromEntries(apart.map(([key, value]) => [key, toDigest(value)])),
    }),
  };
}

/** Where each large value of a resolved entity is: its `spec` key and the id of its document. */
export type LargePointers = [key: string, id: string][];

export const toLargePointers = (entityId: string, large: ReadonlyMap<string, EntityClaim>): LargePointers =>
  [...large].map(([key, claim]) => [key, toLargeValuesId(entityId, claim)]);

/** The values that `pointers` name. Undefined if a later change has replaced one: read the entity again. */
export async function loadLargeValues(store: StoreReader, pointers: LargePointers) {
  const ids = [...new Set(pointers.map(([, id]) => id))];
  const documents = await store.getMany(largeValues, ids);
  if (documents.includes(undefined)) return undefined;
  return Object.fromEntries(pointers.map(([key, id]) => [key, documents[ids.indexOf(id)]?.[key]]));
}
