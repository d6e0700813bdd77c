import { Radar } from 'lucide-react';
import type { ImpactDependent, ImpactReport } from '../../schemas/impact.ts';
import type { EntityProps } from '../app/feature.ts';
import { useData } from '../app/queries.ts';
import { Badge } from '../ui/badge.tsx';
import { Card, Row, Rows } from '../ui/card.tsx';
import { CopyButton } from '../ui/copy-button.tsx';
import { EntityLink, getDisplayName, OwnerLink } from '../ui/entity.tsx';
import { formatCount, humanize } from '../ui/format.ts';
import { Columns } from '../ui/page.tsx';
import { Pager } from '../ui/pager.tsx';
import { ShowMore } from '../ui/show-more.tsx';
import { Empty, QueryView } from '../ui/states.tsx';
import { DataTable, type TableColumn } from '../ui/table.tsx';
import { useFilters } from '../ui/use-filters.ts';

const PAGE_SIZE = 50;
const formatTier = (tier: string | null) => (tier ? humanize(tier) : 'No tier');

const COLUMNS: TableColumn<ImpactDependent>[] = [
  { header: 'Entity', className: 'w-full max-w-0', cell: ({ entity }) => <EntityLink entity={entity} /> },
  {
    header: 'Tier',
    className: 'whitespace-nowrap text-muted',
    cell: ({ entity }) => entity.tier && humanize(entity.tier),
  },
  {
    header: 'Owner',
    hideBelow: 'sm',
    className: 'max-w-44',
    cell: ({ entity }) => <OwnerLink owner={entity.owner_ref} />,
  },
  {
    header: 'Depends',
    hideBelow: 'lg',
    className: 'max-w-56 truncate text-muted',
    cell: ({ depth, through }) => (depth === 1 ? 'Directly' : `Through ${getDisplayName(through)}`),
  },
];

function Teams({ teams }: Pick<ImpactReport, 'teams'>) {
  const channels = [...new Set(teams.flatMap((team) => team.channels))];
  return (
    <Card
      title="Teams to tell"
      count={teams.length}
      flush
      actions={channels.length > 0 && <CopyButton text={channels.join(' ')} />}
    >
      <Rows>
        <ShowMore items={teams}>
          {({ owner_ref, count, channels, email }) => (
            <Row key={owner_ref}>
              <div className="min-w-0 flex-1">
                <OwnerLink owner={owner_ref} />
                <p className="pl-7 text-xs wrap-anywhere text-muted">
                  {channels.join(', ') || (email ?? 'No channel on record')}
                </p>
              </div>
              <span className="text-faint tabular-nums">{count}</span>
            </Row>
          )}
        </ShowMore>
      </Rows>
    </Card>
  );
}

function Dependents({ dependents, tiers, total }: ImpactReport) {
  const { offset, setOffset } = useFilters();
  return (
    <div>
      <div className="mb-3 flex flex-wrap items-center gap-2">
        <h2 className="mr-1 font-medium">
          {total === 1 ? 'One entity depends' : `${formatCount(total)} entities depend`} on this
        </h2>
        {tiers.map(({ tier, count }) => (
          <Badge key={tier}>{`${formatTier(tier)}: ${formatCount(count)}`}</Badge>
        ))}
      </div>
      <DataTable
        label="Dependents"
        columns={COLUMNS}
        rows={dependents.slice(offset, offset + PAGE_SIZE)}
        rowKey={({ entity }) => entity.id}
      />
      <Pager pagination={{ offset, limit: PAGE_SIZE, total }} onChange={setOffset} />
    </div>
  );
}

export function ImpactTab({ entity }: EntityProps) {
  const query = useData(`catalog/entities/${entity.id}/impact`);
  const nothing = (
    <Empty title="Nothing depends on this" icon={Radar}>
      Entities appear here when their manifests say that they depend on it, call it or use its API.
    </Empty>
  );
  return (
    <QueryView query={query} isEmpty={({ total }) => total === 0} empty={nothing}>
      {(impact) => (
        <Columns side={impact.teams.length > 0 && <Teams teams={impact.teams} />}>
          <Dependents {...impact} />
        </Columns>
      )}
    </QueryView>
  );
}
