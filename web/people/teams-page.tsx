import { Plus, SearchX, UsersRound } from 'lucide-react';
import type { TeamSummary } from '../../schemas/people-teams.ts';
import { usePage } from '../app/queries.ts';
import { useCan } from '../app/session.ts';
import { Button } from '../ui/button.tsx';
import { Select } from '../ui/form.tsx';
import { formatCount, humanize } from '../ui/format.ts';
import { Page, Toolbar } from '../ui/page.tsx';
import { PagedTable } from '../ui/paged.tsx';
import { SearchInput } from '../ui/search-input.tsx';
import { MineSwitch } from '../ui/segmented.tsx';
import { Empty } from '../ui/states.tsx';
import type { TableColumn } from '../ui/table.tsx';
import { useFilters } from '../ui/use-filters.ts';
import { Aside, TeamName } from './parts.tsx';
import { TeamDialog, TYPE_OPTIONS } from './team-dialog.tsx';

const NUMBER = 'text-right text-muted tabular-nums';

const COLUMNS: TableColumn<TeamSummary>[] = [
  {
    header: 'Name',
    className: 'w-full max-w-0',
    cell: (team) => (
      <div className="flex items-center gap-2">
        <TeamName team={team} />
        <Aside>{team.ref === team.name ? team.description : team.ref}</Aside>
      </div>
    ),
  },
  { header: 'Type', hideBelow: 'sm', className: 'text-muted', cell: ({ type }) => humanize(type) },
  {
    header: 'Source',
    hideBelow: 'lg',
    className: 'whitespace-nowrap text-muted',
    cell: ({ sources }) => humanize(sources.join(' and ')),
  },
  { header: 'Members', className: NUMBER, cell: (team) => formatCount(team.member_count) },
  { header: 'Owns', className: NUMBER, cell: (team) => formatCount(team.owned_count) },
];

export function TeamsPage() {
  const filters = useFilters();
  const canCreate = useCan('entity:create');
  const query = { q: filters.get('q'), type: filters.get('type'), mine: filters.get('mine') };
  const teams = usePage('teams', { ...query, offset: filters.offset });
  const showAll = (
    <Button onClick={() => filters.set({ q: null, type: null, mine: null })}>Show all teams</Button>
  );
  const empty = Object.values(query).some(Boolean) ? (
    <Empty icon={SearchX} title="No team matches" action={showAll}>
      Try other words, or fewer filters.
    </Empty>
  ) : (
    <Empty icon={UsersRound} title="No teams yet">
      Teams come from the company directory and from Group entities in your repositories, or are created here.
    </Empty>
  );
  return (
    <Page
      title="Teams"
      count={teams.data?.pagination.total}
      actions={
        canCreate && (
          <Button variant="primary" icon={Plus} onClick={() => filters.set({ new: 1 })}>
            New team
          </Button>
        )
      }
    >
      <Toolbar>
        <SearchInput label="Filter teams" value={query.q} onChange={(q) => filters.set({ q })} />
        <MineSwitch
          of="teams"
          isMine={query.mine === 'true'}
          onChange={(isMine) => filters.set({ mine: isMine || null })}
        />
        <Select
          aria-label="Type"
          placeholder="Any type"
          options={TYPE_OPTIONS}
          value={query.type}
          onChange={(type) => filters.set({ type })}
        />
      </Toolbar>
      <PagedTable query={teams} empty={empty} label="Teams" columns={COLUMNS} rowKey={({ ref }) => ref} />
      {canCreate && filters.get('new') && <TeamDialog onClose={() => filters.set({ new: null })} />}
    </Page>
  );
}
