import type { TSchema } from '@sinclair/typebox';
import { SecretRef } from '../../schemas/common.ts';
import { Config } from '../../schemas/config/index.ts';
import type { Path } from '../core/values.ts';
import { sameValue } from '../platform/digest.ts';

export interface SecretReference {
  /** Where in portico.yaml it stands. */
  path: Path;
  ref: SecretRef;
}

type Shape = Partial<{
  properties: Record<string, Shape>;
  additionalProperties: Shape | boolean;
  items: Shape;
  anyOf: Shape[];
}>;

function referencesIn(shape: Shape | boolean | undefined, value: unknown, path: Path): SecretReference[] {
  if (typeof shape !== 'object' || value === null || typeof value !== 'object') return [];
  if (sameValue(shape.properties, SecretRef.properties)) return [{ path, ref: value }];
  if (shape.anyOf) return shape.anyOf.flatMap((option) => referencesIn(option, value, path));
  if (Array.isArray(value))
    return value.flatMap((item, at) => referencesIn(shape.items, item, [...path, at]));
  return Object.entries(value).flatMap(([key, child]) =>
    referencesIn(shape.properties?.[key] ?? shape.additionalProperties, child, [...path, key]),
  );
}

/** Every reference to a secret, found by the schema so that a new setting needs no entry here. */
export const secretReferences = (config: Config): SecretReference[] =>
  referencesIn(Config as TSchema as Shape, config, []);
