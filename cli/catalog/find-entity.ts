import type { EntityDetail, ListedEntity } from '../../schemas/catalog-api.ts';
import { KINDS } from '../../schemas/vocabulary.ts';
import { foldCase, formatReference, parseReference } from '../../shared/core/reference.ts';
import { formatSuggestion } from '../../shared/core/suggest.ts';
import type { CliClient } from '../client.ts';
import { CommandError, EXIT } from '../failure.ts';

const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
const NAME_MATCHES_SEARCHED = 100;

/** The kind that a word such as `HubServices`, `libraries` or `teams` means. */
export function parseKind(word: string): string | undefined {
  const lower = word.toLowerCase().replace(/^team(?=s?$)/, 'group');
  return KINDS.find((kind) => [kind, `${kind}s`, kind.replace(/y$/, 'ies')].includes(lower));
}

async function fetchIdByName(
  client: CliClient,
  name: string,
  namespace: string | undefined,
): Promise<string> {
  const found = await client.list<ListedEntity>(
    'catalog/entities',
    { q: name, namespace },
    NAME_MATCHES_SEARCHED,
  );
  const [only, ...others] = found.filter((entity) => foldCase(entity.name) === foldCase(name));
  if (!only) {
    const hint = formatSuggestion(
      name,
      found.map((entity) => entity.name),
    );
    throw new CommandError(`No entity is named ${name}${hint}`, EXIT.notFound);
  }
  if (others.length === 0) return only.id;
  const choices = [only, ...others].map(formatReference).join(', ');
  throw new CommandError(`Several entities are named ${name}. Choose one of: ${choices}`, EXIT.invalidInput);
}

/** Finds the entity that `words` name: an id, `[kind:][namespace/]name`, `kind/name`, or a kind and then a name. */
export async function fetchEntity(
  client: CliClient,
  words: string[],
  namespace?: string,
): Promise<EntityDetail> {
  const text = words
    .join(':')
    .replace(/^([^:/]+)\//, (whole, first: string) => (parseKind(first) ? `${first}:` : whole));
  const reference = parseReference(text.replace(/^entit(y|ies):/, ''), { namespace });
  const get = async (path: string) =>
    (await client.get<{ data: EntityDetail }>(`catalog/entities/${path}`)).data;
  if (reference.kind) {
    const parts = [parseKind(reference.kind) ?? reference.kind, reference.namespace, reference.name];
    return get(`by-name/${parts.map(encodeURIComponent).join('/')}`);
  }
  if (UUID.test(reference.name)) return get(reference.name);
  return get(
    await fetchIdByName(client, reference.name, text.includes('/') ? reference.namespace : namespace),
  );
}
