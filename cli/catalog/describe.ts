import type { EntityDetail } from '../../schemas/catalog-api.ts';
import { formatReference, toEntityPath } from '../../shared/core/reference.ts';
import { connect, type ConnectionOptions } from '../client.ts';
import { formatTable, print, type OutputOptions, type TableCell } from '../output.ts';
import { fetchEntity } from './find-entity.ts';
import { formatLocation } from './get.ts';

export type DescribeOptions = ConnectionOptions & OutputOptions & { namespace?: string };

const formatSection = (title: string, rows: TableCell[][]) =>
  rows.length === 0
    ? []
    : [
        `${title}\n${formatTable(
          [],
          rows.map((row) => ['', ...row]),
        )}`,
      ];

function formatEntity({ entity, relations, sources, problems }: EntityDetail, server: string): string {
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
    Page: server + toEntityPath(entity),
  }).flatMap(([name, value]) => (value ? [[`${name}:`, value]] : []));
  const listRelations = (direction: string) =>
    relations.filter((each) => each.direction === direction && !each.implied);
  const formatTarget = ({ entity: far, target_ref }: EntityDetail['relations'][number]) =>
    far ? formatReference(far) : `${target_ref} (not in the catalog)`;
  return [
    formatTable([], facts),
    ...formatSection(
      'Links',
      entity.links.map(({ title, url }) => [title, url]),
    ),
    ...formatSection(
      'Relations',
      listRelations('outgoing').map((relation) => [relation.type, formatTarget(relation)]),
    ),
    ...formatSection(
      'Referred to by',
      listRelations('incoming').map((relation) => [formatTarget(relation), relation.type]),
    ),
    ...formatSection(
      'Sources',
      sources.map(({ type, label, active, stale_reason }) => [
        type,
        label,
        [!active && 'not used', stale_reason && `stale: ${stale_reason}`].filter(Boolean).join(', '),
      ]),
    ),
    ...formatSection(
      'Problems',
      problems.map((problem) => [problem.severity, formatLocation(problem), problem.message]),
    ),
  ].join('\n\n');
}

export async function describeEntity(words: string[], options: DescribeOptions): Promise<void> {
  const client = await connect(options);
  const detail = await fetchEntity(client, words, options.namespace);
  await print(options, detail, () => formatEntity(detail, client.server));
}
