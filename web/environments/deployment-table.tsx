import { Ellipsis } from 'lucide-react';
import type { Deployment, DeploymentStatus } from '../../schemas/environments.ts';
import { parseReference } from '../../shared/core/reference.ts';
import { NEXT_STATUSES } from '../../shared/environments/transitions.pure.ts';
import { api } from '../app/api.ts';
import { useAction } from '../app/queries.ts';
import { useCan } from '../app/session.ts';
import { Status } from '../ui/badge.tsx';
import { IconButton } from '../ui/button.tsx';
import { EntityLink } from '../ui/entity.tsx';
import { humanize } from '../ui/format.ts';
import { ExternalLink } from '../ui/link.tsx';
import { Menu, MenuItem } from '../ui/menu.tsx';
import { DataTable, type TableColumn } from '../ui/table.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { STATUS_TONES, Version } from './marks.tsx';

function StatusMenu({ deployment: { id, status, version, environment } }: { deployment: Deployment }) {
  const move = useAction((next: DeploymentStatus) => api.patch(`deployments/${id}`, { status: next }), {
    refreshes: ['deployments'],
    done: 'Status changed',
  });
  if (NEXT_STATUSES[status].length === 0) return null;
  return (
    <Menu
      trigger={<IconButton icon={Ellipsis} label={`Change the status of ${version} in ${environment}`} />}
    >
      {NEXT_STATUSES[status].map((next) => (
        <MenuItem key={next} onSelect={() => move.mutate(next)}>
          Mark as {humanize(next).toLowerCase()}
        </MenuItem>
      ))}
    </Menu>
  );
}

function parseComponent(reference: string) {
  const { kind = 'component', namespace, name } = parseReference(reference);
  return { kind, namespace, name };
}

const COMPONENT: TableColumn<Deployment> = {
  header: 'Component',
  className: 'sm:max-w-64',
  cell: ({ component }) => <EntityLink entity={parseComponent(component)} />,
};
const FACTS: TableColumn<Deployment>[] = [
  { header: 'Environment', folds: true, cell: ({ environment }) => environment },
  {
    header: 'Version',
    folds: true,
    cell: ({ version, image }) => <Version title={image}>{version}</Version>,
  },
  { header: 'Status', cell: ({ status }) => <Status tone={STATUS_TONES[status]}>{humanize(status)}</Status> },
  {
    header: 'By',
    hideBelow: 'md',
    className: 'max-w-80 truncate text-muted',
    cell: ({ deployed_by, url, description }) => (
      <span title={description ?? undefined}>
        <ExternalLink href={url}>{deployed_by}</ExternalLink>
        {description && <span className="text-faint"> · {description}</span>}
      </span>
    ),
  },
  {
    header: 'Started',
    hideBelow: 'sm',
    className: 'text-muted',
    cell: ({ created_at }) => <RelativeTime at={created_at} />,
  },
];
const ACTIONS: TableColumn<Deployment> = {
  header: 'Actions',
  hideHeader: true,
  className: 'w-12',
  cell: (deployment) => <StatusMenu deployment={deployment} />,
};

export function DeploymentTable({ rows, ofOneComponent }: { rows: Deployment[]; ofOneComponent?: boolean }) {
  const canWrite = useCan('deployment:write');
  const facts = ofOneComponent ? FACTS.map((column) => ({ ...column, folds: false })) : [COMPONENT, ...FACTS];
  const columns = [...facts, ...(canWrite ? [ACTIONS] : [])];
  return <DataTable label="Deployments" columns={columns} rows={rows} rowKey={({ id }) => id} />;
}
