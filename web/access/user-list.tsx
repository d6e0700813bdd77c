import { Users } from 'lucide-react';
import { useState } from 'react';
import type { RoleSource, User } from '../../schemas/access.ts';
import { usePage } from '../app/queries.ts';
import { Badge } from '../ui/badge.tsx';
import { Button } from '../ui/button.tsx';
import { humanize } from '../ui/format.ts';
import { Toolbar } from '../ui/page.tsx';
import { PagedTable } from '../ui/paged.tsx';
import { SearchInput } from '../ui/search-input.tsx';
import { Empty } from '../ui/states.tsx';
import type { TableColumn } from '../ui/table.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { useFilters } from '../ui/use-filters.ts';
import { PersonCell } from './person-cell.tsx';
import { UserDialog } from './user-dialog.tsx';

const SOURCES: Record<RoleSource, string> = {
  admin_group: 'Group',
  mapping: 'Group',
  organization: 'Their membership',
  assigned: 'An admin',
  default: 'The default role',
};

function renderRole({ role, deactivated_by }: User) {
  if (deactivated_by) return <Badge tone="danger">Deactivated</Badge>;
  return role ? <Badge>{humanize(role)}</Badge> : <Badge tone="warning">No role</Badge>;
}

function describeRoleSource({ role_source, role_group, deactivated_by }: User) {
  if (deactivated_by) return deactivated_by === 'admin' ? 'An admin' : 'The directory';
  return role_source && [SOURCES[role_source], role_group].join(' ');
}

const getColumns = (edit: (user: User) => void): TableColumn<User>[] => [
  {
    header: 'Person',
    className: 'w-full max-w-0',
    cell: (user) => (
      <span className="flex items-center gap-2">
        <PersonCell {...user} />
        {user.email && !user.email_trusted && (
          <span className="shrink-0 max-sm:hidden">
            <Badge tone="warning">Unverified address</Badge>
          </span>
        )}
      </span>
    ),
  },
  { header: 'Role', className: 'whitespace-nowrap', cell: renderRole },
  {
    header: 'Decided by',
    hideBelow: 'lg',
    className: 'max-w-64 truncate text-muted',
    cell: describeRoleSource,
  },
  {
    header: 'Last sign-in',
    hideBelow: 'sm',
    className: 'text-muted',
    cell: (user) => <RelativeTime at={user.last_sign_in_at} fallback="Never" />,
  },
  {
    header: 'Actions',
    hideHeader: true,
    cell: (user) => (
      <Button variant="ghost" size="sm" aria-label={`Edit ${user.name}`} onClick={() => edit(user)}>
        Edit
      </Button>
    ),
  },
];

export function UserList() {
  const filters = useFilters();
  const q = filters.get('q');
  const users = usePage('admin/users', { q, offset: filters.offset });
  const [editing, edit] = useState<User>();
  const empty = (
    <Empty icon={Users} title="Nobody found">
      Type the beginning of an email address. People are listed once they have tried to sign in.
    </Empty>
  );
  return (
    <>
      <Toolbar>
        <SearchInput label="Filter by email" value={q} onChange={(q) => filters.set({ q })} />
      </Toolbar>
      <PagedTable
        query={users}
        empty={empty}
        label="Users"
        columns={getColumns(edit)}
        rowKey={({ id }) => id}
      />
      {editing && <UserDialog user={editing} onClose={() => edit(undefined)} />}
    </>
  );
}
