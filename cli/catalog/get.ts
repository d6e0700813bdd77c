import type { CatalogProblem, ListedEntity } from '../../schemas/catalog-api.ts';
import type { Entity } from '../../schemas/entity.ts';
import { KINDS } from '../../schemas/vocabulary.ts';
import { formatSuggestion } from '../../shared/core/suggest.ts';
import { toFilterQuery, type FilterOptions } from '../arguments.ts';
import { connect, type CliClient, type ConnectionOptions } from '../client.ts';
import { CommandError, EXIT } from '../failure.ts';
import { formatTable, print, type OutputOptions } from '../output.ts';
import { fetchEntity, parseKind } from './find-entity.ts';

export type GetOptions = ConnectionOptions & OutputOptions & FilterOptions & { limit?: number };

const formatEntities = (entities: Entity[]) =>
  entities.length === 0
    ? 'No entity matches.'
    : formatTable(
        ['KIND', 'NAMESPACE', 'NAME', 'OWNER', 'LIFECYCLE', 'DESCRIPTION'],
        entities.map((each) => [
          each.kind,
          each.namespace,
          each.name,
          each.owner_ref,
          each.lifecycle,
          each.description,
        ]),
      );

export const formatLocation = ({ repo, path, line }: CatalogProblem): string =>
  [repo, path].filter(Boolean).join('/') + (line ? `:${line}` : '');

async function printProblems(client: CliClient, options: GetOptions): Promise<void> {
  const query = { mine: options.mine, owner: options.owner?.[0] };
  const problems = await client.list<CatalogProblem>('catalog/problems', query, options.limit);
  const rows = problems.map((problem) => [problem.severity, formatLocation(problem), problem.message]);
  await print(options, problems, () =>
    rows.length ? formatTable(['SEVERITY', 'WHERE', 'PROBLEM'], rows) : 'No problems.',
  );
}

export async function printCatalog(
  what = 'entities',
  name: string | undefined,
  options: GetOptions,
): Promise<void> {
  const client = await connect(options);
  if (what === 'problems') return printProblems(client, options);
  if (name !== undefined || /[:/]/.test(what)) {
    const { entity } = await fetchEntity(
      client,
      name === undefined ? [what] : [what, name],
      options.namespace?.[0],
    );
    return print(options, entity, () => formatEntities([entity]));
  }
  const kind = parseKind(what);
  if (!kind && !/^(entity|entities|all)$/.test(what)) {
    const hint = formatSuggestion(what, [
      'entities',
      'problems',
      ...KINDS.flatMap((each) => [each, `${each}s`]),
    ]);
    throw new CommandError(
      `"${what}" is not a kind${hint}. For one entity, give kind:name.`,
      EXIT.invalidInput,
    );
  }
  const query = { ...toFilterQuery(options), ...(kind && { kind }) };
  const entities = await client.list<ListedEntity>('catalog/entities', query, options.limit);
  await print(options, entities, () => formatEntities(entities));
}
