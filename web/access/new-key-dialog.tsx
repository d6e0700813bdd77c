import { useState } from 'react';
import type { CreatedApiKey } from '../../schemas/access.ts';
import type { Permission } from '../../schemas/permissions.ts';
import { ROLES, type Role } from '../../schemas/vocabulary.ts';
import { api } from '../app/api.ts';
import { useAction } from '../app/queries.ts';
import { useMe } from '../app/session.ts';
import { Button } from '../ui/button.tsx';
import { CopyButton } from '../ui/copy-button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { FormDialog } from '../ui/form-dialog.tsx';
import { Checkbox, Field, Input, Select } from '../ui/form.tsx';
import { useDraft } from '../ui/use-draft.ts';
import { ROLE_OPTIONS, ROLE_SUMMARIES } from './roles.ts';

const DAY_MS = 86_400_000;
const LIFETIMES = [
  { value: '7', label: 'In 7 days' },
  { value: '30', label: 'In 30 days' },
  { value: '90', label: 'In 90 days' },
  { value: '365', label: 'In a year' },
  { value: '', label: 'Never' },
];

interface Draft {
  name: string;
  access: Role | 'chosen';
  permissions: Permission[];
  days: string;
}
const BLANK: Draft = { name: '', access: 'developer', permissions: [], days: '90' };

function KeyShownOnce({ created, onClose }: { created: CreatedApiKey; onClose: () => void }) {
  const done = (
    <Button variant="primary" onClick={onClose}>
      Done
    </Button>
  );
  return (
    <Dialog title="Copy your key now" description="It cannot be shown again." footer={done} onClose={onClose}>
      <div className="flex items-center gap-2 rounded-lg border bg-subtle py-1.5 pr-1.5 pl-3">
        <code className="min-w-0 flex-1 break-all select-all">{created.key}</code>
        <CopyButton text={created.key} label="Copy the key" />
      </div>
      <p className="text-muted">
        Give it to the CLI as <code>PORTICO_TOKEN</code>, or send it as <code>Authorization: Bearer</code>.
      </p>
    </Dialog>
  );
}

function PermissionChoice({
  chosen,
  onChange,
}: {
  chosen: Permission[];
  onChange: (chosen: Permission[]) => void;
}) {
  return (
    <fieldset className="grid grid-cols-2 gap-2">
      <legend className="mb-1.5 font-medium">Permissions</legend>
      {[...useMe().permissions].sort().map((permission) => (
        <Checkbox
          key={permission}
          label={permission}
          checked={chosen.includes(permission)}
          onChange={(isOn) =>
            onChange(isOn ? [...chosen, permission] : chosen.filter((each) => each !== permission))
          }
        />
      ))}
    </fieldset>
  );
}

export function NewKeyDialog({ onClose }: { onClose: () => void }) {
  const me = useMe();
  const [draft, setDraft, discard] = useDraft('api-key', BLANK);
  const [created, setCreated] = useState<CreatedApiKey>();
  const { name, access, permissions, days } = draft;
  const send = () =>
    api.post('auth/apikeys', {
      name,
      ...(access === 'chosen' ? { role: me.role, permissions } : { role: access }),
      expires_at: days ? new Date(Date.now() + Number(days) * DAY_MS).toISOString() : null,
    });
  const create = useAction(send, {
    refreshes: ['auth/apikeys'],
    inlineError: true,
    onSuccess({ data }) {
      discard();
      setCreated(data);
    },
  });
  const cancel = () => {
    discard();
    onClose();
  };
  if (created) return <KeyShownOnce created={created} onClose={onClose} />;

  const options = [
    ...ROLE_OPTIONS.slice(0, ROLES.indexOf(me.role) + 1),
    { value: 'chosen' as const, label: 'Only the permissions I choose' },
  ];
  return (
    <FormDialog
      title="New API key"
      description="It acts with your groups, and can never do more than you can."
      submitLabel="Create key"
      action={create}
      disabled={!name.trim() || (access === 'chosen' && permissions.length === 0)}
      onClose={cancel}
    >
      <Field label="Name" hint="Where it will be used, such as “Checkout CI”.">
        <Input maxLength={100} value={name} onChange={(name) => setDraft({ ...draft, name })} />
      </Field>
      <Field label="Role" hint={access === 'chosen' ? undefined : ROLE_SUMMARIES[access]}>
        <Select options={options} value={access} onChange={(access) => setDraft({ ...draft, access })} />
      </Field>
      {access === 'chosen' && (
        <PermissionChoice
          chosen={permissions}
          onChange={(permissions) => setDraft({ ...draft, permissions })}
        />
      )}
      <Field label="Expires">
        <Select options={LIFETIMES} value={days} onChange={(days) => setDraft({ ...draft, days })} />
      </Field>
    </FormDialog>
  );
}
