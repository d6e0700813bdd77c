import type { EntityDraft } from '../../schemas/entity.ts';
import { DEFAULT_NAMESPACE } from '../../schemas/vocabulary.ts';
import { distinctIdentity, renamed } from '../catalog/backstage-names.ts';
import type { Catalog } from '../catalog/entity-index.ts';
import { draftOfRow } from '../catalog/lookup.ts';
import type { EntityRow } from '../catalog/rows.ts';
import type { Identity } from '../core/reference.ts';
import { isMapping, omit, setOwn, type Mapping } from '../core/values.ts';
import { toBackstageEntity } from '../formats/write.ts';

/** An entity as Backstage serves it, less its relations. */
export function documentOf(catalog: Catalog, row: EntityRow, draft: EntityDraft) {
  const { entity } = row;
  const { apiVersion, kind, metadata, spec } = toBackstageEntity(
    renamed(draft, distinctIdentity(catalog, row)),
  );
  const served = {
    namespace: DEFAULT_NAMESPACE,
    ...metadata,
    uid: entity.id,
    etag: `${entity.id}-${entity.version}`,
  };
  return { apiVersion, kind, metadata: served, spec };
}

const listed = new WeakMap<Identity, Mapping>();

/** As in lists: without large values. A changed or renamed entity has a new identity, so this is kept for as long as it is true. */
export function listedDocumentOf(catalog: Catalog, row: EntityRow): Mapping {
  const identity = distinctIdentity(catalog, row);
  let document = listed.get(identity);
  if (!document) {
    const whole = documentOf(catalog, row, draftOfRow(row));
    const large = row.large?.map(([key]) => key);
    listed.set(identity, (document = large ? { ...whole, spec: omit(whole.spec, large) } : whole));
  }
  return document;
}

/** What is left of `path` after `key`: '' if they are the same, undefined if `key` does not begin it. */
function remainder(path: string, key: string): string | undefined {
  if (!path.startsWith(key)) return undefined;
  return path.length === key.length ? '' : path[key.length] === '.' ? path.slice(key.length + 1) : undefined;
}

/**
 * The values at a dotted, lower-case path, found as Backstage finds them: keys may hold dots, lists are looked
 * through, and `metadata.tags.java` is true where that tag is present.
 */
export function valuesAt(value: unknown, path: string): string[] {
  if (Array.isArray(value)) {
    return value.flatMap((item) =>
      path && typeof item === 'string' ? (item.toLowerCase() === path ? ['true'] : []) : valuesAt(item, path),
    );
  }
  if (!isMapping(value)) return path === '' && value != null ? [`${value as string}`] : [];
  return Object.keys(value).flatMap((key) => {
    const rest = remainder(path, key.toLowerCase());
    return rest === undefined ? [] : valuesAt(value[key], rest);
  });
}

/** Only the parts of `document` that the dotted `paths` name. */
export function project(document: Mapping, paths: readonly string[]): Mapping {
  const result: Mapping = {};
  for (const [key, value] of Object.entries(document)) {
    const rests = paths.flatMap((path) => remainder(path, key) ?? []);
    if (rests.includes('')) setOwn(result, key, value);
    else if (rests.length > 0 && isMapping(value)) {
      const part = project(value, rests);
      if (Object.keys(part).length > 0) setOwn(result, key, part);
    }
  }
  return result;
}
