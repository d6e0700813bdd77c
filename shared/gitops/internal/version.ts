import type { EntityDraft } from '../../../schemas/entity.ts';
import { loadLargeValues, toLargePointers } from '../../catalog/large-values.ts';
import { isLive, type EntityRecord } from '../../catalog/record.ts';
import { resolveClaims } from '../../catalog/resolve.ts';
import { isEmpty } from '../../core/values.ts';
import { toDigest } from '../../platform/digest.ts';
import type { StoreReader } from '../../platform/store/reader.ts';

/** The digest of an entity that does not exist. */
export const GONE = 'gone';

/** Equal for drafts with the same content, whatever their format. */
export function digestVersion(draft: EntityDraft | undefined): string {
  if (!draft) return GONE;
  const { origin, ...fields } = draft;
  const hasContent = (value: unknown) => value != null && (typeof value !== 'object' || !isEmpty(value));
  const said = Object.entries({ ...fields, extra: origin?.extra }).filter(([, value]) => hasContent(value));
  return toDigest(Object.fromEntries(said));
}

/** The entity as the catalog has it, large values included. */
export async function loadPortalDraft(store: StoreReader, record: EntityRecord | undefined) {
  if (!record || !isLive(record)) return undefined;
  const { draft, large } = resolveClaims(record.claims);
  if (large.size === 0) return draft;
  const values = await loadLargeValues(store, toLargePointers(record.id, large));
  if (!values) throw new Error(`${record.key} changed while it was being read`);
  return { ...draft, spec: { ...draft.spec, ...values } };
}
