import { Plus } from 'lucide-react';
import { useState } from 'react';
import type { Organization } from '../../schemas/access.ts';
import { api } from '../app/api.ts';
import { useAction, useData } from '../app/queries.ts';
import { useMe } from '../app/session.ts';
import { Button } from '../ui/button.tsx';
import { Card, Fact, Facts } from '../ui/card.tsx';
import { Field, Input, Textarea } from '../ui/form.tsx';
import { FormDialog } from '../ui/form-dialog.tsx';
import { humanize } from '../ui/format.ts';
import { Columns, Page } from '../ui/page.tsx';
import { QueryView } from '../ui/states.tsx';
import { useDialogDraft } from '../ui/use-draft.ts';
import { MembersCard } from './members-card.tsx';
import { OwnOrganizations, reloadInOrganization } from './own-organizations.tsx';
import { RemoveButton } from './remove-button.tsx';

const PATH = 'admin/organizations';

function OrganizationDialog({ existing, onClose }: { existing?: Organization; onClose: () => void }) {
  const initial = { name: existing?.name ?? '', description: existing?.description ?? '', id: '' };
  const { values, bind, close } = useDialogDraft(`organization:${existing?.id ?? ''}`, initial, onClose);
  const { name, description, id } = values;
  const send = () =>
    existing
      ? api.patch(`${PATH}/${existing.id}`, { name, description })
      : api.post(PATH, { name, description, id: id || undefined });
  const save = useAction(send, {
    refreshes: [PATH, 'session'],
    inlineError: true,
    onSuccess({ data }) {
      close();
      if (!existing) reloadInOrganization(data.id);
    },
  });
  return (
    <FormDialog
      title={existing ? 'Edit organization' : 'New organization'}
      description={!existing && 'It starts empty, with you as its owner.'}
      submitLabel={existing ? 'Save' : 'Create'}
      action={save}
      disabled={!name.trim()}
      onClose={close}
    >
      <Field label="Name" required>
        <Input maxLength={100} {...bind('name')} />
      </Field>
      {!existing && (
        <Field
          label="Id"
          hint="Lower-case letters, digits and hyphens; made from the name if left empty. It never changes."
        >
          <Input maxLength={63} {...bind('id')} />
        </Field>
      )}
      <Field label="Description">
        <Textarea maxLength={1000} {...bind('description')} />
      </Field>
    </FormDialog>
  );
}

function Details({ organization }: { organization: Organization }) {
  const { id, name, description, role, deletable } = organization;
  const [isEditing, setEditing] = useState(false);
  const actions = (
    <>
      {deletable && (
        <RemoveButton
          verb="Delete"
          name={name}
          consequence="Its catalog, docs, API keys and audit log are erased. This cannot be undone."
          path={`${PATH}/${id}`}
          onRemoved={() => reloadInOrganization(null)}
        />
      )}
      <Button size="sm" aria-label={`Edit ${name}`} onClick={() => setEditing(true)}>
        Edit
      </Button>
    </>
  );
  return (
    <Card title={name} actions={actions}>
      <Facts>
        <Fact label="Id">
          <code>{id}</code>
        </Fact>
        <Fact label="Description">{description}</Fact>
        <Fact label="You are">{humanize(role)}</Fact>
      </Facts>
      {isEditing && <OrganizationDialog existing={organization} onClose={() => setEditing(false)} />}
    </Card>
  );
}

export function OrganizationsPage() {
  const { tenant } = useMe();
  const current = useData(`${PATH}/${tenant}`);
  const [isCreating, setCreating] = useState(false);
  const create = tenant === 'default' && (
    <Button variant="primary" icon={Plus} onClick={() => setCreating(true)}>
      New organization
    </Button>
  );
  return (
    <Page
      title="Organizations"
      description="Each has its own catalog, keys and audit log. One company needs only one."
      actions={create}
    >
      <QueryView query={current}>
        {(organization) => (
          <Columns side={<OwnOrganizations />}>
            <Details organization={organization} />
            <MembersCard organization={tenant} />
          </Columns>
        )}
      </QueryView>
      {isCreating && <OrganizationDialog onClose={() => setCreating(false)} />}
    </Page>
  );
}
