import type { Environment, EnvironmentType } from '../../schemas/environments.ts';
import { fold } from '../core/reference.ts';
import { didYouMean } from '../core/suggest.ts';
import { PorticoError } from '../platform/errors.ts';
import { collectionOf } from '../platform/store/collection.ts';
import type { Reader } from '../platform/store/reader.ts';
import type { Transaction } from '../platform/store/transaction.ts';

/** One document holds them all, which keeps names unique and a listing to one read. */
const environmentLists = collectionOf<{ items: Environment[] }>()({ name: 'environments' });
const LIST_ID = 'all';

/** In their order. */
export const allEnvironments = async (store: Reader): Promise<Environment[]> =>
  (await store.get(environmentLists, LIST_ID))?.items ?? [];

export function saveEnvironments(tx: Transaction, environments: readonly Environment[]): void {
  const items = environments.toSorted((a, b) => a.order - b.order || a.name.localeCompare(b.name));
  tx.put(environmentLists, LIST_ID, { items });
}

export const findEnvironment = (all: readonly Environment[], idOrName: string | undefined) =>
  all.find(({ id, name }) => idOrName !== undefined && [id, fold(name)].includes(fold(idOrName)));

export function pickEnvironment(all: readonly Environment[], idOrName: string): Environment {
  const environment = findEnvironment(all, idOrName);
  if (environment) return environment;
  const names = all.map(({ name }) => name);
  throw new PorticoError(
    404,
    'NOT_FOUND',
    `Environment ${idOrName} was not found${didYouMean(idOrName, names)}`,
  );
}

/** Staging comes first, so that `pre-prod` is not taken for production. */
const TELLING_WORDS: [EnvironmentType, RegExp][] = [
  ['staging', /\b(staging|stage|stg|qa|uat|test|(pre|non).?prod(uction)?)\b/],
  ['production', /\b(production|prod|prd|live)\b/],
  ['development', /\b(development|develop|dev)\b/],
  ['sandbox', /\b(sandbox|sbx|preview|playground)\b/],
];

/** What a name such as `prod-eu1` suggests. */
export function typeSuggestedBy(name: string): EnvironmentType | undefined {
  const words = fold(name).replace(/[^a-z]+/g, ' ');
  return TELLING_WORDS.find(([, pattern]) => pattern.test(words))?.[0];
}
