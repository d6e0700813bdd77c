import type { EntityDraft } from '../../../schemas/entity.ts';
import { DEFAULT_NAMESPACE } from '../../../schemas/vocabulary.ts';
import { getDistinctIdentity, renameDraft } from '../../catalog/backstage-names.ts';
import type { Catalog } from '../../catalog/entity-index.ts';
import { rowToDraft } from '../../catalog/lookup.ts';
import type { EntityRow } from '../../catalog/rows.ts';
import type { FullEntityRef } from '../../core/reference.ts';
import { isMapping, omit, setOwn, type Mapping } from '../../core/values.ts';
import { toBackstageEntity } from '../../formats/write.ts';

/** An entity as Backstage serves it, less its relations. */
export function toServedDocument(catalog: Catalog, row: EntityRow, draft: EntityDraft) {
  const { entity } = row;
  const { apiVersion, kind, metadata, spec } = toBackstageEntity(
    renameDraft(draft, getDistinctIdentity(catalog, row)),
  );
  const served = {
    namespace: DEFAULT_NAMESPACE,
    ...metadata,
    uid: entity.id,
    etag: `${entity.id}-${entity.version}`,
  };
  return { apiVersion, kind, metadata: served, spec };
}

const listed = new WeakMap<FullEntityRef, Mapping>();

/** The document without large values. It is cached by identity object, which is replaced when the entity changes. */
export function getListedDocument(catalog: Catalog, row: EntityRow): Mapping {
  const identity = getDistinctIdentity(catalog, row);
  let document = listed.get(identity);
  if (!document) {
    const whole = toServedDocument(catalog, row, rowToDraft(row));
    const large = row.large?.map(([key]) => key);
    listed.set(identity, (document = large ? { ...whole, spec: omit(whole.spec, large) } : whole));
  }
  return document;
}

/** What is left of `path` after `key`: '' if they are the same, undefined if `key` does not begin it. */
function stripKey(path: string, key: string): string | undefined {
  if (!path.startsWith(key)) return undefined;
  return path.length === key.length ? '' : path[key.length] === '.' ? path.slice(key.length + 1) : undefined;
}

/**
 * The values at a dotted, lower-case path, found as Backstage finds them: keys may hold dots, lists are looked
 * through, and `metadata.tags.java` is true where that tag is present.
 */
export function findValues(value: unknown, path: string): string[] {
  if (Array.isArray(value)) {
    return value.flatMap((item) =>
      path && typeof item === 'string'
        ? item.toLowerCase() === path
          ? ['true']
          : []
        : findValues(item, path),
    );
  }
  if (!isMapping(value)) return path === '' && value != null ? [`${value as string}`] : [];
  return Object.keys(value).flatMap((key) => {
    const rest = stripKey(path, key.toLowerCase());
    return rest === undefined ? [] : findValues(value[key], rest);
  });
}

/** Only the parts of `document` that the dotted `paths` name. */
export function pickPaths(document: Mapping, paths: readonly string[]): Mapping {
  const result: Mapping = {};
  for (const [key, value] of Object.entries(document)) {
    const rests = paths.flatMap((path) => stripKey(path, key) ?? []);
    if (rests.includes('')) setOwn(result, key, value);
    else if (rests.length > 0 && isMapping(value)) {
      const part = pickPaths(value, rests);
      if (Object.keys(part).length > 0) setOwn(result, key, part);
    }
  }
  return result;
}
