import { Download, SearchX, Users } from 'lucide-react';
import type { Person } from '../../schemas/people.ts';
import { useAction, usePage } from '../app/queries.ts';
import { useCan } from '../app/session.ts';
import { Button, ButtonLink } from '../ui/button.tsx';
import { download } from '../ui/download.ts';
import { Page, Toolbar } from '../ui/page.tsx';
import { PagedTable } from '../ui/paged.tsx';
import { SearchInput } from '../ui/search-input.tsx';
import { Segmented } from '../ui/segmented.tsx';
import { Empty } from '../ui/states.tsx';
import type { TableColumn } from '../ui/table.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { useFilters } from '../ui/use-filters.ts';
import { Aside, LINK_SOURCES, PersonName, Username } from './parts.tsx';

const QUIET = 'whitespace-nowrap text-muted';

const COLUMNS: TableColumn<Person>[] = [
  {
    header: 'Name',
    sort: 'name',
    className: 'w-full max-w-0',
    cell: (person) => (
      <div className="flex items-center gap-2">
        <PersonName {...person} />
        <Aside>{person.title}</Aside>
      </div>
    ),
  },
  {
    header: 'Work email',
    sort: 'email',
    hideBelow: 'md',
    className: 'max-w-64 truncate text-muted',
    cell: ({ email }) => email,
  },
  {
    header: 'GitHub username',
    sort: 'github_username',
    className: 'max-w-44 whitespace-nowrap sm:max-w-64',
    cell: (person) => <Username person={person} />,
  },
  {
    header: 'Source',
    hideBelow: 'xl',
    className: QUIET,
    cell: ({ link_source }) => link_source && LINK_SOURCES[link_source],
  },
  {
    header: 'Last pulled',
    sort: 'last_pulled_at',
    hideBelow: 'lg',
    className: 'text-right whitespace-nowrap text-faint',
    cell: ({ last_pulled_at }) => last_pulled_at && <RelativeTime at={last_pulled_at} />,
  },
];

const AUDIENCES = [
  { value: '', label: 'Everyone' },
  { value: 'linked', label: 'On GitHub' },
];

export function PeoplePage() {
  const filters = useFilters();
  const isAdmin = useCan('admin:read');
  const q = filters.get('q');
  const sort = filters.get('sort') || (q ? '' : 'name');
  const everyone = filters.get('show') !== 'linked';
  const people = usePage(everyone ? 'users' : 'lookup/github', { q, sort, offset: filters.offset });
  const save = useAction(() =>
    download('github-usernames.csv', 'lookup/github/export', { q, sort, everyone }),
  );

  const empty = q ? (
    <Empty icon={SearchX} title="Nobody matches">
      Try part of a name, a work email or a GitHub username.
    </Empty>
  ) : (
    <Empty
      icon={Users}
      title="No people yet"
      action={isAdmin && <ButtonLink to="/admin/directory">Open the directory settings</ButtonLink>}
    >
      People appear after the first sync with the company directory or GitHub, which an admin can start.
    </Empty>
  );

  return (
    <Page
      title="People"
      description="Find a colleague's GitHub username, or who is behind one."
      count={people.data?.pagination.total}
      actions={
        <Button icon={Download} busy={save.isPending} onClick={() => save.mutate()}>
          Export CSV
        </Button>
      }
    >
      <Toolbar>
        <SearchInput
          label="Name, email or username"
          className="w-full sm:w-72"
          value={q}
          onChange={(next) => filters.set({ q: next })}
        />
        <Segmented
          label="Show"
          options={AUDIENCES}
          value={everyone ? '' : 'linked'}
          onChange={(show) => filters.set({ show })}
        />
      </Toolbar>
      <PagedTable
        query={people}
        empty={empty}
        label="People"
        columns={COLUMNS}

        rowKey={({ email }) => email}
        sort={sort}
        onSort={(next) => filters.set({ sort: next })}
      />
    </Page>
  );
}
