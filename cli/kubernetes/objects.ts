// Kubernetes objects are read loosely here, by dotted path. The server validates each workload.

import { getValueAt, isList, isMapping, type Mapping } from '../../shared/core/values.ts';

export type KubeObject = Mapping;

const getField = (object: unknown, path: string) => getValueAt(object, path.split('.'));

export function getText(object: unknown, path: string): string | undefined {
  const value = getField(object, path);
  return typeof value === 'string' && value !== '' ? value : undefined;
}

export function getNumber(object: unknown, path: string): number | undefined {
  const value = getField(object, path);
  return typeof value === 'number' ? value : undefined;
}

export const isTrueAt = (object: unknown, path: string): boolean => getField(object, path) === true;

export function getMapping(object: unknown, path: string): Mapping | undefined {
  const value = getField(object, path);
  return isMapping(value) ? value : undefined;
}

export function getMappings(object: unknown, path: string): Mapping[] {
  const value = getField(object, path);
  return isList(value) ? value.filter(isMapping) : [];
}

/** A hand-written file may leave `false` or `3` unquoted. */
export const getStrings = (object: unknown, path: string): Record<string, string> =>
  Object.fromEntries(
    Object.entries(getMapping(object, path) ?? {})
      .filter(([, value]) => typeof value !== 'object')
      .map(([key, value]) => [key, String(value)]),
  );

export const getName = (object: KubeObject): string | undefined => getText(object, 'metadata.name');

export const getNamespace = (object: KubeObject): string =>
  getText(object, 'metadata.namespace') ?? 'default';

/** The objects in a `BookmarkList`, in a list of one kind such as `DeploymentList`, or the object itself. */
export function listItems(value: unknown): unknown[] {
  if (isList(value)) return value.flatMap(listItems);
  if (!isMapping(value) || !Object.hasOwn(value, 'items')) return [value];
  // The API names the kind once for the whole list.
  const kind = getText(value, 'kind')?.replace(/List$/, '') || undefined;
  const items = isList(value.items) ? value.items : [];
  return items.map((item) => (isMapping(item) ? { apiVersion: value.apiVersion, kind, ...item } : item));
}
