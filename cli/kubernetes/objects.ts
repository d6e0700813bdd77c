// Kubernetes objects are read loosely here. The server judges each workload that is made from one.

import { isList, isMapping, valueAt, type Mapping } from '../../shared/core/values.ts';

export type KubeObject = Mapping;

const at = (object: unknown, path: string) => valueAt(object, path.split('.'));

export function textAt(object: unknown, path: string): string | undefined {
  const value = at(object, path);
  return typeof value === 'string' && value !== '' ? value : undefined;
}

export function numberAt(object: unknown, path: string): number | undefined {
  const value = at(object, path);
  return typeof value === 'number' ? value : undefined;
}

export const isTrueAt = (object: unknown, path: string): boolean => at(object, path) === true;

export function mappingAt(object: unknown, path: string): Mapping | undefined {
  const value = at(object, path);
  return isMapping(value) ? value : undefined;
}

export function mappingsAt(object: unknown, path: string): Mapping[] {
  const value = at(object, path);
  return isList(value) ? value.filter(isMapping) : [];
}

/** A hand-written file may leave `false` or `3` unquoted. */
export const stringsAt = (object: unknown, path: string): Record<string, string> =>
  Object.fromEntries(
    Object.entries(mappingAt(object, path) ?? {})
      .filter(([, value]) => typeof value !== 'object')
      .map(([key, value]) => [key, String(value)]),
  );

export const nameOf = (object: KubeObject): string | undefined => textAt(object, 'metadata.name');

export const namespaceOf = (object: KubeObject): string => textAt(object, 'metadata.namespace') ?? 'default';

/** The objects in a `List`, in a list of one kind such as `DeploymentList`, or the object itself. */
export function itemsOf(value: unknown): unknown[] {
  if (isList(value)) return value.flatMap(itemsOf);
  if (!isMapping(value) || !Object.hasOwn(value, 'items')) return [value];
  // The API names the kind once for the whole list.
  const kind = textAt(value, 'kind')?.replace(/List$/, '') || undefined;
  const items = isList(value.items) ? value.items : [];
  return items.map((item) => (isMapping(item) ? { apiVersion: value.apiVersion, kind, ...item } : item));
}
