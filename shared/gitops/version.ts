import type { EntityDraft } from '../../schemas/entity.ts';
import { loadLargeValues, pointersOf } from '../catalog/large-values.ts';
import { isLive, type EntityRecord } from '../catalog/record.ts';
import { resolve } from '../catalog/resolve.ts';
import { isEmpty } from '../core/values.ts';
import { digestOf } from '../platform/digest.ts';
import type { Reader } from '../platform/store/reader.ts';

/** The digest of an entity that does not exist. */
export const GONE = 'gone';

/** The same for drafts that say the same, in whichever format. */
export function versionDigest(draft: EntityDraft | undefined): string {
  if (!draft) return GONE;
  const { origin, ...fields } = draft;
  const saysSomething = (value: unknown) => value != null && (typeof value !== 'object' || !isEmpty(value));
  const said = Object.entries({ ...fields, extra: origin?.extra }).filter(([, value]) =>
    saysSomething(value),
  );
  return digestOf(Object.fromEntries(said));
}

/** The entity as the catalog has it, large values included. */
export async function portalVersion(store: Reader, record: EntityRecord | undefined) {
  if (!record || !isLive(record)) return undefined;
  const { draft, large } = resolve(record.claims);
  if (large.size === 0) return draft;
  const values = await loadLargeValues(store, pointersOf(record.id, large));
  if (!values) throw new Error(`${record.key} changed while it was being read`);
  return { ...draft, spec: { ...draft.spec, ...values } };
}
