import type { User, UserChange } from '../../schemas/access.ts';
import type { Role } from '../../schemas/vocabulary.ts';
import { api, toQueryString } from '../app/api.ts';
import { useAction } from '../app/queries.ts';
import { Badge } from '../ui/badge.tsx';
import { Fact, Facts } from '../ui/card.tsx';
import { Checkbox, Field, Select } from '../ui/form.tsx';
import { FormDialog } from '../ui/form-dialog.tsx';
import { Link } from '../ui/link.tsx';
import { useDraft } from '../ui/use-draft.ts';
import { ROLE_OPTIONS, ROLE_SUMMARIES } from './roles.ts';

export function UserDialog({ user, onClose }: { user: User; onClose: () => void }) {
  // Only what was changed is kept and sent, so that a sync or another admin in between is not undone.
  const [change, setChange, discard] = useDraft<UserChange>(`user:${user.id}`, {});
  const { assigned_role: role, active } = { ...user, ...change };
  const close = () => {
    discard();
    onClose();
  };
  const save = useAction(() => api.patch(`admin/users/${encodeURIComponent(user.id)}`, change), {
    refreshes: ['admin/users', 'admin/audit'],
    done: 'Saved',
    inlineError: true,
    onSuccess: close,
  });
  return (
    <FormDialog
      title={user.name}
      description={user.email}
      submitLabel="Save"
      action={save}
      disabled={role === user.assigned_role && active === user.active}
      onClose={close}
    >
      <Field
        label="Role"
        hint={role ? ROLE_SUMMARIES[role] : 'The highest role that any of their groups is mapped to.'}
      >
        <Select<Role | ''>
          options={ROLE_OPTIONS}
          placeholder="From their groups"
          value={role ?? ''}
          onChange={(next) => setChange({ ...change, assigned_role: next || null })}
        />
      </Field>
      <Checkbox
        label="May sign in"
        hint="Turning this off ends their logins and revokes their API keys for good."
        checked={active}
        onChange={(next) => setChange({ ...change, active: next })}
      />
      <Facts>
        {user.email && !user.email_trusted && (
          <Fact label="Address">Not verified by the provider, so no ownership or group follows from it.</Fact>
        )}
        <Fact label="Groups">
          <span className="flex flex-wrap gap-1">
            {user.groups.length > 0 ? user.groups.map((group) => <Badge key={group}>{group}</Badge>) : 'None'}
          </span>
        </Fact>
        <Fact label="User id">
          <code className="select-all">{user.id}</code>
        </Fact>
        <Fact label="Activity">
          <Link className="link" to={`/admin/audit${toQueryString({ actor: user.email ?? user.id })}`}>
            See the audit log
          </Link>
        </Fact>
      </Facts>
    </FormDialog>
  );
}
