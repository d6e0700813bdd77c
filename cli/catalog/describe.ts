import type { EntityDetail } from '../../schemas/catalog-api.ts';
import { entityPath, formatReference } from '../../shared/core/reference.ts';
import { connect, type ConnectionOptions } from '../client.ts';
import { formatTable, print, type Cell, type OutputOptions } from '../output.ts';
import { findEntity } from './find-entity.ts';
import { placeOf } from './get.ts';

export type DescribeOptions = ConnectionOptions & OutputOptions & { namespace?: string };

const section = (title: string, rows: Cell[][]) =>
  rows.length === 0
    ? []
    : [
        `${title}\n${formatTable(
          [],
          rows.map((row) => ['', ...row]),
        )}`,
      ];

function description({ entity, relations, sources, problems }: EntityDetail, server: string): string {
  const facts = Object.entries({
    Entity: formatReference(entity),
    Title: entity.title,
    Description: entity.description,
    Type: entity.type,
    Owner: entity.owner_ref ?? 'nobody',
    Lifecycle: entity.lifecycle,
    Tier: entity.tier,
    Tags: entity.tags.join(', '),
    Updated: entity.updated_at,
    Page: server + entityPath(entity),
  }).flatMap(([name, value]) => (value ? [[`${name}:`, value]] : []));
  const going = (direction: string) =>
    relations.filter((each) => each.direction === direction && !each.implied);
  const farEnd = ({ entity: far, target_ref }: EntityDetail['relations'][number]) =>
    far ? formatReference(far) : `${target_ref} (not in the catalog)`;
  return [
    formatTable([], facts),
    ...section(
      'Links',
      entity.links.map(({ title, url }) => [title, url]),
    ),
    ...section(
      'Relations',
      going('outgoing').map((relation) => [relation.type, farEnd(relation)]),
    ),
    ...section(
      'Referred to by',
      going('incoming').map((relation) => [farEnd(relation), relation.type]),
    ),
    ...section(
      'Sources',
      sources.map(({ type, label, active, stale_reason }) => [
        type,
        label,
        [!active && 'not used', stale_reason && `stale: ${stale_reason}`].filter(Boolean).join(', '),
      ]),
    ),
    ...section(
      'Problems',
      problems.map((problem) => [problem.severity, placeOf(problem), problem.message]),
    ),
  ].join('\n\n');
}

export async function describe(words: string[], options: DescribeOptions): Promise<void> {
  const client = await connect(options);
  const detail = await findEntity(client, words, options.namespace);
  await print(options, detail, () => description(detail, client.server));
}
