import { KeyRound, Plus } from 'lucide-react';
import type { ApiKey } from '../../schemas/access.ts';
import { usePage } from '../app/queries.ts';
import { useCan } from '../app/session.ts';
import { Badge } from '../ui/badge.tsx';
import { Button } from '../ui/button.tsx';
import { humanize, pluralize } from '../ui/format.ts';
import { Page, Toolbar } from '../ui/page.tsx';
import { PagedTable } from '../ui/paged.tsx';
import { MineSwitch } from '../ui/segmented.tsx';
import { Empty } from '../ui/states.tsx';
import type { TableColumn } from '../ui/table.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { useFilters } from '../ui/use-filters.ts';
import { NewKeyDialog } from './new-key-dialog.tsx';
import { RemoveButton } from './remove-button.tsx';

function renderAccess({ role, permissions }: ApiKey) {
  if (!permissions) return <Badge>{humanize(role)}</Badge>;
  const words = permissions.length === 1 ? permissions[0] : pluralize(permissions.length, 'permission');
  return <Badge title={permissions.join(', ')}>{words}</Badge>;
}

const renderExpiry = ({ expires_at }: ApiKey) =>
  expires_at && Date.parse(expires_at) <= Date.now() ? (
    <Badge tone="danger">Expired</Badge>
  ) : (
    <RelativeTime at={expires_at} fallback="Never" />
  );

const QUIET = 'whitespace-nowrap text-muted';
const OWNER: TableColumn<ApiKey> = {
  header: 'Owner',
  hideBelow: 'sm',
  className: QUIET,
  cell: (key) => key.created_by.name,
};

const getColumns = (isEveryones: boolean): TableColumn<ApiKey>[] => [
  { header: 'Name', className: 'w-full max-w-0 truncate font-medium', cell: (key) => key.name },
  { header: 'Key', hideBelow: 'lg', className: QUIET, cell: (key) => <code>{key.prefix}…</code> },
  ...(isEveryones ? [OWNER] : []),
  { header: 'Role', className: QUIET, cell: renderAccess },
  {
    header: 'Created',
    hideBelow: 'xl',
    className: QUIET,
    cell: (key) => <RelativeTime at={key.created_at} />,
  },
  {
    header: 'Last used',
    hideBelow: 'sm',
    className: QUIET,
    cell: (key) => <RelativeTime at={key.last_used_at} fallback="Never" />,
  },
  { header: 'Expires', hideBelow: 'sm', className: QUIET, cell: renderExpiry },
  {
    header: 'Actions',
    hideHeader: true,
    cell: ({ id, name }) => (
      <RemoveButton
        verb="Revoke"
        name={name}
        consequence="Whatever uses this key stops working at once. This cannot be undone."
        path={`auth/apikeys/${id}`}
        refreshes={['auth/apikeys']}
      />
    ),
  },
];

export function ApiKeysPage() {
  const filters = useFilters();
  const canCreate = useCan('apikey:create');
  const isAdmin = useCan('admin:read');
  const all = isAdmin && filters.get('all') === 'true';
  const keys = usePage('auth/apikeys', { all, offset: filters.offset });
  const create = canCreate && (
    <Button variant="primary" icon={Plus} onClick={() => filters.set({ new: 1 })}>
      New key
    </Button>
  );
  const empty = (
    <Empty icon={KeyRound} title="No API keys">
      {canCreate
        ? 'Choose New key to make one for the CLI, a CI job or an agent.'
        : 'Making one takes the developer role. Ask an administrator.'}
    </Empty>
  );
  return (
    <Page title="API keys" description="Keys let programs use the portal in your name." actions={create}>
      {isAdmin && (
        <Toolbar>
          <MineSwitch of="keys" isMine={!all} onChange={(isMine) => filters.set({ all: !isMine || null })} />
        </Toolbar>
      )}
      <PagedTable
        query={keys}
        empty={empty}
        label="API keys"
        columns={getColumns(all)}
        rowKey={({ id }) => id}
      />
      {canCreate && filters.get('new') && <NewKeyDialog onClose={() => filters.set({ new: null })} />}
    </Page>
  );
}
