import { CircleCheck, Users } from 'lucide-react';
import type { ScorecardDetail, ScoredEntity, TeamScoreStats } from '../../schemas/scorecard-api.ts';
import { parseOwner, toEntityPath } from '../../shared/core/reference.ts';
import { usePage } from '../app/queries.ts';
import { Avatar } from '../ui/avatar.tsx';
import { Button } from '../ui/button.tsx';
import { getDisplayName, KindIcon, OwnerLink } from '../ui/entity.tsx';
import { formatCount } from '../ui/format.ts';
import { Link } from '../ui/link.tsx';
import { Toolbar } from '../ui/page.tsx';
import { PagedTable } from '../ui/paged.tsx';
import { Empty } from '../ui/states.tsx';
import { DataTable, type TableColumn } from '../ui/table.tsx';
import { useFilters } from '../ui/use-filters.ts';
import { Level, Percent, SCORE_COLUMNS, toApiPath, toPagePath } from './parts.tsx';

interface Props {
  scorecard: ScorecardDetail;
}

const NAME_LINK = 'flex items-center gap-2 font-medium hover:text-accent';

export function RuleTable({ scorecard: { name, rules } }: Props) {
  const owner = useFilters().get('owner');
  const columns: TableColumn<ScorecardDetail['rules'][number]>[] = [
    {
      header: 'Rule',
      className: 'w-full max-w-0 truncate',
      cell: ({ title, remedy }) => (
        <span title={remedy}>
          <span className="font-medium">{title}</span>
          <span className="ml-2 text-faint max-md:hidden">{remedy}</span>
        </span>
      ),
    },
    {
      header: 'Level',
      hideBelow: 'sm',
      className: 'whitespace-nowrap text-muted',
      cell: ({ level }) => level,
    },
    {
      header: 'Failing',
      className: 'text-right tabular-nums',
      cell: ({ id, title, failing }) =>
        failing === 0 ? (
          <span className="text-faint">0</span>
        ) : (
          <Link
            to={toPagePath(name, { owner, tab: 'entities', failing: id })}
            aria-label={`${formatCount(failing)} failing: ${title}`}
            className="link"
          >
            {formatCount(failing)}
          </Link>
        ),
    },
    {
      header: 'Passing',
      cell: ({ passing, failing }) => (
        <Percent value={passing + failing > 0 ? (100 * passing) / (passing + failing) : null} />
      ),
    },
  ];
  return <DataTable label="Rules" columns={columns} rows={rules} rowKey={({ id }) => id} />;
}

export function TeamTable({ scorecard: { name } }: Props) {
  const { offset } = useFilters();
  const query = usePage(`${toApiPath(name)}/teams`, { offset, limit: 50 });
  const team: TableColumn<TeamScoreStats> = {
    header: 'Team',
    className: 'w-full max-w-0',
    cell({ owner }) {
      if (!owner) return <OwnerLink owner={null} />;
      const { kind, name: label } = parseOwner(owner);
      return (
        <Link to={toPagePath(name, { owner, tab: 'entities' })} className={NAME_LINK}>
          <Avatar name={label} square={kind === 'group'} />
          <span className="truncate">{label}</span>
        </Link>
      );
    },
  };
  const empty = (
    <Empty title="No team is scored" icon={Users}>
      Teams appear once this scorecard applies to something that they own.
    </Empty>
  );
  return (
    <PagedTable
      query={query}
      empty={empty}
      label="Teams"
      columns={[team, ...SCORE_COLUMNS]}
      rowKey={({ owner }) => owner ?? ''}
    />
  );
}

const ENTITY_COLUMNS: TableColumn<ScoredEntity>[] = [
  {
    header: 'Name',
    className: 'w-full max-w-0',
    cell: ({ entity, failing }) => (
      <div className="flex items-center gap-2">
        <Link to={`${toEntityPath(entity)}?tab=scorecard`} className={`${NAME_LINK} min-w-0`}>
          <KindIcon kind={entity.kind} />
          <span className="truncate">{getDisplayName(entity)}</span>
        </Link>
        <span className="min-w-0 flex-1 truncate text-faint max-md:hidden">
          {failing.length > 0 && `Fails: ${failing.map(({ title }) => title).join(' · ')}`}
        </span>
      </div>
    ),
  },
  {
    header: 'Owner',
    hideBelow: 'md',
    className: 'whitespace-nowrap text-muted',
    cell: ({ entity }) => <OwnerLink owner={entity.owner_ref} />,
  },
  { header: 'Level', hideBelow: 'sm', className: 'min-w-28', cell: ({ level }) => <Level level={level} /> },
  { header: 'Score', cell: ({ percent }) => <Percent value={percent} /> },
];

export function EntityTable({ scorecard: { name, rules } }: Props) {
  const { get, set, offset } = useFilters();
  const failing = get('failing');
  const query = usePage(`${toApiPath(name)}/entities`, { owner: get('owner'), failing, offset, limit: 50 });
  const empty = (
    <Empty title={failing ? 'Nothing fails this rule' : 'Nothing is scored'} icon={CircleCheck}>
      Entities are listed here when they match both the scorecard and the filters.
    </Empty>
  );
  return (
    <>
      {failing && (
        <Toolbar>
          <span className="text-muted">
            Those that fail “{rules.find(({ id }) => id === failing)?.title ?? failing}”
          </span>
          <Button size="sm" variant="ghost" onClick={() => set({ failing: '' })}>
            Show all
          </Button>
        </Toolbar>
      )}
      <PagedTable
        query={query}
        empty={empty}
        label="Entities"
        columns={ENTITY_COLUMNS}
        rowKey={({ entity }) => entity.id}
      />
    </>
  );
}
