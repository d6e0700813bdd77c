import { Layers, Pencil, Plus, Trash2 } from 'lucide-react';
import { useState } from 'react';
import type { Environment } from '../../schemas/environments.ts';
import { api, toQueryString } from '../app/api.ts';
import { useData } from '../app/queries.ts';
import { useCan } from '../app/session.ts';
import { Status } from '../ui/badge.tsx';
import { Button, IconButton } from '../ui/button.tsx';
import { ConfirmButton } from '../ui/confirm.tsx';
import { humanize } from '../ui/format.ts';
import { Link } from '../ui/link.tsx';
import { Empty, QueryView } from '../ui/states.tsx';
import { DataTable, type TableColumn } from '../ui/table.tsx';
import { ENVIRONMENT_PATHS, EnvironmentDialog, TYPE_TONES } from './environment-dialog.tsx';
import { Section } from './section.tsx';

function Actions({ environment }: { environment: Environment }) {
  const { id, name } = environment;
  const [isEditing, setEditing] = useState(false);
  return (
    <div className="flex justify-end">
      <IconButton icon={Pencil} label={`Edit ${name}`} onClick={() => setEditing(true)} />
      <ConfirmButton
        button={<IconButton icon={Trash2} label={`Delete ${name}`} />}
        danger
        title={`Delete ${name}?`}
        description="Its column goes from the overview. Its deployments stay in the history."
        confirmLabel="Delete"
        run={() => api.delete(`environments/${id}`)}
        refreshes={ENVIRONMENT_PATHS}
        done="Environment deleted"
      />
      {isEditing && <EnvironmentDialog environment={environment} onClose={() => setEditing(false)} />}
    </div>
  );
}

const COLUMNS: TableColumn<Environment>[] = [
  {
    header: 'Name',
    cell: ({ name }) => (
      <Link
        to={`/environments/deployments${toQueryString({ environment: name })}`}
        className="font-medium hover:text-accent"
      >
        {name}
      </Link>
    ),
  },
  { header: 'Type', cell: ({ type }) => <Status tone={TYPE_TONES[type]}>{humanize(type)}</Status> },
  { header: 'Order', hideBelow: 'sm', className: 'tabular-nums', cell: ({ order }) => order },
  {
    header: 'Description',
    hideBelow: 'md',
    className: 'w-1/2 max-w-0 truncate text-muted',
    cell: ({ description }) => description,
  },
];
const ACTIONS: TableColumn<Environment> = {
  header: 'Actions',
  hideHeader: true,
  cell: (row) => <Actions environment={row} />,
};

export function ManagePage() {
  const environments = useData('environments');
  const canWrite = useCan('environment:write');
  const [isAdding, setAdding] = useState(false);
  const add = canWrite && (
    <Button variant="primary" icon={Plus} onClick={() => setAdding(true)}>
      New environment
    </Button>
  );
  const empty = (
    <Empty icon={Layers} title="No environments yet">
      {canWrite ? 'Add' : 'A platform engineer can add'} the places that you deploy to, such as staging and
      production.
    </Empty>
  );
  return (
    <Section tab="manage" actions={add}>
      <QueryView query={environments} empty={empty}>
        {(rows) => (
          <DataTable
            label="Environments"
            columns={canWrite ? [...COLUMNS, ACTIONS] : COLUMNS}
            rows={rows}
            rowKey={({ id }) => id}
          />
        )}
      </QueryView>
      {isAdding && <EnvironmentDialog onClose={() => setAdding(false)} />}
    </Section>
  );
}
