import type { TSchema } from '@sinclair/typebox';
import { compact, removeAt } from '../../core/values.ts';
import { listViolations } from '../../platform/validation.ts';

/** A copy of `value` without the parts that `schema` refuses. What it requires and lacks is the caller's to add. */
export function pruneTo<T>(schema: TSchema, value: T): T {
  const copy = compact(value);
  for (const { path } of listViolations(schema, copy)) removeAt(copy, path);
  return compact(copy);
}
