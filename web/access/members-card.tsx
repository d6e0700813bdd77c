import { useState } from 'react';
import type { OrganizationRole, OrgMember } from '../../schemas/access.ts';
import { api } from '../app/api.ts';
import { useAction, usePage } from '../app/queries.ts';
import { Badge } from '../ui/badge.tsx';
import { Button } from '../ui/button.tsx';
import { Card } from '../ui/card.tsx';
import { Field, Input, Select } from '../ui/form.tsx';
import { FormDialog } from '../ui/form-dialog.tsx';
import { humanize } from '../ui/format.ts';
import { Pager } from '../ui/pager.tsx';
import { Empty, QueryView } from '../ui/states.tsx';
import { DataTable, type TableColumn } from '../ui/table.tsx';
import { useDialogDraft } from '../ui/use-draft.ts';
import { useFilters } from '../ui/use-filters.ts';
import { PersonCell } from './person-cell.tsx';
import { RemoveButton } from './remove-button.tsx';
import { ROLE_OPTIONS } from './roles.ts';

const MEMBERSHIPS: Record<OrganizationRole, string> = {
  member: 'Uses this organization.',
  admin: 'Has the admin role here, and manages members.',
  owner: 'An admin who may also name owners and delete the organization.',
};
const MEMBERSHIP_OPTIONS = (Object.keys(MEMBERSHIPS) as OrganizationRole[]).map((value) => ({
  value,
  label: humanize(value),
}));
const refreshes = ['admin/organizations', 'admin/users', 'admin/audit'];

type MembersPath = `admin/organizations/${string}/members`;
const toMemberPath = (path: MembersPath, member: OrgMember) =>
  `${path}/${encodeURIComponent(member.id)}` as const;

function MemberDialog(props: { path: MembersPath; member?: OrgMember; onClose: () => void }) {
  const { path, member, onClose } = props;
  const initial = { user: '', role: member?.role ?? 'member', guest_role: member?.guest_role ?? 'developer' };
  const { values, bind, close } = useDialogDraft(`member:${member?.id ?? ''}`, initial, onClose);
  const { user, role, guest_role } = values;
  const roles = { role, ...(role === 'member' && { guest_role }) };
  const send = () =>
    member ? api.patch(toMemberPath(path, member), roles) : api.post(path, { user: user.trim(), ...roles });
  const save = useAction(send, { refreshes, done: 'Member saved', inlineError: true, onSuccess: close });
  return (
    <FormDialog
      title={member?.name ?? 'Add a member'}
      submitLabel="Save"
      action={save}
      disabled={!member && !user.trim()}
      onClose={close}
    >
      {!member && (
        <Field label="Email address or user id" hint="They must have signed in to the portal before.">
          <Input {...bind('user')} />
        </Field>
      )}
      <Field label="Membership" hint={MEMBERSHIPS[role]}>
        <Select options={MEMBERSHIP_OPTIONS} {...bind('role')} />
      </Field>
      {role === 'member' && (
        <Field label="Role as a guest" hint="For someone whose own organization is another.">
          <Select options={ROLE_OPTIONS} {...bind('guest_role')} />
        </Field>
      )}
    </FormDialog>
  );
}

const getColumns = (path: MembersPath, edit: (member: OrgMember) => void): TableColumn<OrgMember>[] => [
  { header: 'Person', className: 'w-full max-w-0', cell: (member) => <PersonCell {...member} /> },
  {
    header: 'Membership',
    className: 'whitespace-nowrap',
    cell: ({ role }) => <Badge>{humanize(role)}</Badge>,
  },
  {
    header: 'Role as a guest',
    hideBelow: 'md',
    className: 'whitespace-nowrap text-muted',
    cell: ({ guest_role }) => guest_role && humanize(guest_role),
  },
  {
    header: 'Actions',
    hideHeader: true,
    className: 'whitespace-nowrap',
    cell: (member) => (
      <>
        <Button variant="ghost" size="sm" aria-label={`Edit ${member.name}`} onClick={() => edit(member)}>
          Edit
        </Button>
        <RemoveButton
          verb="Remove"
          name={member.name}
          consequence="A guest loses access, and the API keys that they made here."
          path={toMemberPath(path, member)}
          refreshes={refreshes}
        />
      </>
    ),
  },
];

export function MembersCard({ organization }: { organization: string }) {
  const path = `admin/organizations/${organization}/members` as const;
  const filters = useFilters();
  const members = usePage(path, { offset: filters.offset });
  const [editing, edit] = useState<OrgMember | 'new'>();
  const add = (
    <Button size="sm" onClick={() => edit('new')}>
      Add member
    </Button>
  );
  const empty = (
    <Empty title="Nobody is listed">
      People whose own organization this is get their roles from groups. Add owners, admins and guests here.
    </Empty>
  );
  return (
    <div>
      <Card title="Members" count={members.data?.pagination.total} actions={add} flush>
        <QueryView query={members} empty={empty}>
          {({ data }) => (
            <DataTable label="Members" columns={getColumns(path, edit)} rows={data} rowKey={({ id }) => id} />
          )}
        </QueryView>
      </Card>
      {members.data && <Pager pagination={members.data.pagination} onChange={filters.setOffset} />}
      {editing && (
        <MemberDialog
          path={path}
          member={editing === 'new' ? undefined : editing}
          onClose={() => edit(undefined)}
        />
      )}
    </div>
  );
}
