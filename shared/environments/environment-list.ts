import type { Environment, EnvironmentType } from '../../schemas/environments.ts';
import { countJsonBytes } from '../core/batches.ts';
import { foldCase } from '../core/reference.ts';
import { formatSuggestion } from '../core/suggest.ts';
import { invalidField, PorticoError } from '../platform/errors.ts';
import { environmentLimits } from '../platform/limits/environments.ts';
import { defineCollection } from '../platform/store/collection.ts';
import type { StoreReader } from '../platform/store/reader.ts';
import type { Transaction } from '../platform/store/transaction.ts';

export function assertMetadataSize({ metadata }: { metadata?: object }): void {
  const { metadataBytes } = environmentLimits;
  if (countJsonBytes(metadata) > metadataBytes)
    throw invalidField('metadata', `must be at most ${metadataBytes} bytes`);
}

/** One document holds them all, which keeps names unique and a listing to one read. */
const environmentLists = defineCollection<{ items: Environment[] }>()({ name: 'environments' });
const LIST_ID = 'all';

/** Sorted by `order`, then by name. */
export const loadEnvironments = async (store: StoreReader): Promise<Environment[]> =>
  (await store.get(environmentLists, LIST_ID))?.items ?? [];

export function saveEnvironments(tx: Transaction, environments: readonly Environment[]): void {
  const items = environments.toSorted((a, b) => a.order - b.order || a.name.localeCompare(b.name));
  tx.put(environmentLists, LIST_ID, { items });
}

export const findEnvironment = (all: readonly Environment[], idOrName: string | undefined) =>
  all.find(({ id, name }) => idOrName !== undefined && [id, foldCase(name)].includes(foldCase(idOrName)));

export function requireEnvironment(all: readonly Environment[], idOrName: string): Environment {
  const environment = findEnvironment(all, idOrName);
  if (environment) return environment;
  const names = all.map(({ name }) => name);
  throw new PorticoError(
    404,
    'NOT_FOUND',
    `Environment ${idOrName} was not found${formatSuggestion(idOrName, names)}`,
  );
}

/** Staging comes first, so that `pre-prod` is not taken for production. */
const TYPE_PATTERNS: [EnvironmentType, RegExp][] = [
  ['staging', /\b(staging|stage|stg|qa|uat|test|(pre|non).?prod(uction)?)\b/],
  ['production', /\b(production|prod|prd|live)\b/],
  ['development', /\b(development|develop|dev)\b/],
  ['sandbox', /\b(sandbox|sbx|preview|playground)\b/],
];

/** From a name such as `prod-eu1`. */
export function guessEnvironmentType(name: string): EnvironmentType | undefined {
  const words = foldCase(name).replace(/[^a-z]+/g, ' ');
  return TYPE_PATTERNS.find(([, pattern]) => pattern.test(words))?.[0];
}
