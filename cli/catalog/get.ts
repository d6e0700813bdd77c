import type { ListedEntity, Problem } from '../../schemas/catalog-api.ts';
import type { Entity } from '../../schemas/entity.ts';
import { KINDS } from '../../schemas/vocabulary.ts';
import { didYouMean } from '../../shared/core/suggest.ts';
import { filterQuery, type FilterOptions } from '../arguments.ts';
import { connect, type Client, type ConnectionOptions } from '../client.ts';
import { CommandFailure, EXIT } from '../failure.ts';
import { formatTable, print, type OutputOptions } from '../output.ts';
import { findEntity, kindOf } from './find-entity.ts';

export type GetOptions = ConnectionOptions & OutputOptions & FilterOptions & { limit?: number };

const entityTable = (entities: Entity[]) =>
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

export const placeOf = ({ repo, path, line }: Problem): string =>
  [repo, path].filter(Boolean).join('/') + (line ? `:${line}` : '');

async function getProblems(client: Client, options: GetOptions): Promise<void> {
  const query = { mine: options.mine, owner: options.owner?.[0] };
  const problems = await client.list<Problem>('catalog/problems', query, options.limit);
  const rows = problems.map((problem) => [problem.severity, placeOf(problem), problem.message]);
  await print(options, problems, () =>
    rows.length ? formatTable(['SEVERITY', 'WHERE', 'PROBLEM'], rows) : 'No problems.',
  );
}

export async function get(what = 'entities', name: string | undefined, options: GetOptions): Promise<void> {
  const client = await connect(options);
  if (what === 'problems') return getProblems(client, options);
  if (name !== undefined || /[:/]/.test(what)) {
    const { entity } = await findEntity(
      client,
      name === undefined ? [what] : [what, name],
      options.namespace?.[0],
    );
    return print(options, entity, () => entityTable([entity]));
  }
  const kind = kindOf(what);
  if (!kind && !/^(entity|entities|all)$/.test(what)) {
    const hint = didYouMean(what, ['entities', 'problems', ...KINDS.flatMap((each) => [each, `${each}s`])]);
    throw new CommandFailure(
      `"${what}" is not a kind${hint}. For one entity, give kind:name.`,
      EXIT.invalidInput,
    );
  }
  const query = { ...filterQuery(options), ...(kind && { kind }) };
  const entities = await client.list<ListedEntity>('catalog/entities', query, options.limit);
  await print(options, entities, () => entityTable(entities));
}
