import { Plus } from 'lucide-react';
import { useState } from 'react';
import type { NewRoleMapping, RoleMapping } from '../../schemas/access.ts';
import { api } from '../app/api.ts';
import { useAction, useData } from '../app/queries.ts';
import { Badge } from '../ui/badge.tsx';
import { Button } from '../ui/button.tsx';
import { Field, Input, Select } from '../ui/form.tsx';
import { FormDialog } from '../ui/form-dialog.tsx';
import { humanize } from '../ui/format.ts';
import { Toolbar } from '../ui/page.tsx';
import { Empty, QueryView } from '../ui/states.tsx';
import { DataTable, type TableColumn } from '../ui/table.tsx';
import { useDialogDraft } from '../ui/use-draft.ts';
import { RemoveButton } from './remove-button.tsx';
import { ROLE_OPTIONS, ROLE_SUMMARIES } from './roles.ts';

const PATH = 'admin/role-mappings';
const refreshes = [PATH, 'admin/users', 'admin/audit'];

function MappingDialog({ initial, onClose }: { initial: NewRoleMapping; onClose: () => void }) {
  const { values, bind, close } = useDialogDraft(`role-mapping:${initial.group}`, initial, onClose);
  const { group, role } = values;
  const options = { refreshes, done: 'Mapping saved', inlineError: true, onSuccess: close };
  const save = useAction(() => api.put(PATH, { group, role }), options);
  return (
    <FormDialog
      title="Map a group to a role"
      submitLabel="Save"
      action={save}
      disabled={!group.trim()}
      onClose={close}
    >
      <Field
        label="Group"
        hint="As the identity provider or directory names it, or its id in Okta. Case does not matter."
      >
        <Input maxLength={256} readOnly={initial.group !== ''} {...bind('group')} />
      </Field>
      <Field label="Role" hint={ROLE_SUMMARIES[role]}>
        <Select options={ROLE_OPTIONS} {...bind('role')} />
      </Field>
    </FormDialog>
  );
}

const getColumns = (edit: (mapping: RoleMapping) => void): TableColumn<RoleMapping>[] => [
  { header: 'Group', className: 'w-full min-w-24 font-medium wrap-anywhere', cell: ({ group }) => group },
  { header: 'Role', className: 'whitespace-nowrap', cell: ({ role }) => <Badge>{humanize(role)}</Badge> },
  {
    header: 'Actions',
    hideHeader: true,
    className: 'text-right sm:whitespace-nowrap',
    cell: (mapping) =>
      mapping.source === 'config' ? (
        <span className="text-xs whitespace-nowrap text-faint sm:px-2">In portico.yaml</span>
      ) : (
        <>
          <Button
            variant="ghost"
            size="sm"
            aria-label={`Edit ${mapping.group}`}
            onClick={() => edit(mapping)}
          >
            Edit
          </Button>
          <RemoveButton
            verb="Remove"
            name={mapping.group}
            consequence="Its members keep only the roles that their other groups give."
            path={`${PATH}/${encodeURIComponent(mapping.group)}`}
            refreshes={refreshes}
          />
        </>
      ),
  },
];

export function RoleMappings() {
  const mappings = useData(PATH);
  const [editing, edit] = useState<NewRoleMapping>();
  const empty = <Empty title="No mappings">Add one, so that a whole group gets its role at sign-in.</Empty>;
  return (
    <>
      <Toolbar>
        <p className="flex-1 basis-64 text-muted">
          A person gets the highest role that any of their groups has.
        </p>
        <Button variant="primary" icon={Plus} onClick={() => edit({ group: '', role: 'developer' })}>
          Add mapping
        </Button>
      </Toolbar>
      <QueryView query={mappings} empty={empty}>
        {(rows) => (
          <DataTable
            label="Group mappings"
            columns={getColumns(edit)}
            rows={rows}
            rowKey={(row) => `${row.source} ${row.group} ${row.role}`}
          />
        )}
      </QueryView>
      {editing && <MappingDialog initial={editing} onClose={() => edit(undefined)} />}
    </>
  );
}
