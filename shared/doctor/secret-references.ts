import type { TSchema } from '@sinclair/typebox';
import { SecretRef } from '../../schemas/common.ts';
import { Config } from '../../schemas/config/index.ts';
import type { ValuePath } from '../core/values.ts';
import { isSameValue } from '../platform/digest.ts';

export interface SecretReference {
  /** Where in portico.yaml it stands. */
  path: ValuePath;
  ref: SecretRef;
}

type Shape = Partial<{
  properties: Record<string, Shape>;
  additionalProperties: Shape | boolean;
  items: Shape;
  anyOf: Shape[];
}>;

function findReferences(
  shape: Shape | boolean | undefined,
  value: unknown,
  path: ValuePath,
): SecretReference[] {
  if (typeof shape !== 'object' || value === null || typeof value !== 'object') return [];
  if (isSameValue(shape.properties, SecretRef.properties)) return [{ path, ref: value }];
  if (shape.anyOf) return shape.anyOf.flatMap((option) => findReferences(option, value, path));
  if (Array.isArray(value))
    return value.flatMap((item, at) => findReferences(shape.items, item, [...path, at]));
  return Object.entries(value).flatMap(([key, child]) =>
    findReferences(shape.properties?.[key] ?? shape.additionalProperties, child, [...path, key]),
  );
}

/** Every reference to a secret, found by the schema so that a new setting needs no entry here. */
export const listSecretReferences = (config: Config): SecretReference[] =>
  findReferences(Config as TSchema as Shape, config, []);
