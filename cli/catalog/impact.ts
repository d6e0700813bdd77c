import type { ImpactReport } from '../../schemas/impact.ts';
import { pluralize } from '../../shared/core/plural.ts';
import { formatReference } from '../../shared/core/reference.ts';
import { connect } from '../client.ts';
import { formatTable, print, sanitize } from '../output.ts';
import type { DescribeOptions } from './describe.ts';
import { fetchEntity } from './find-entity.ts';

function formatImpact({ entity, total, dependents, teams }: ImpactReport): string {
  const name = sanitize(formatReference(entity));
  if (total === 0) return `Nothing depends on ${name}.`;
  const rows = dependents.map(({ entity: each, depth, through }) => [
    each.tier,
    formatReference(each),
    each.owner_ref,
    depth === 1 ? 'directly' : through.name,
  ]);
  const contacts = teams.map((team) => [
    team.name,
    team.count,
    [...team.channels, team.email ?? ''].join(' '),
  ]);
  return [
    `${pluralize(total, 'entity depends', 'entities depend')} on ${name}.`,
    formatTable(['TIER', 'ENTITY', 'OWNER', 'THROUGH'], rows),
    ...(contacts.length > 0 ? [formatTable(['TEAM', 'ENTITIES', 'CONTACT'], contacts)] : []),
  ].join('\n\n');
}

export async function printImpact(words: string[], options: DescribeOptions): Promise<void> {
  const client = await connect(options);
  const { entity } = await fetchEntity(client, words, options.namespace);
  const { data } = await client.get<{ data: ImpactReport }>(`catalog/entities/${entity.id}/impact`);
  await print(options, data, () => formatImpact(data));
}
