import { Plus } from 'lucide-react';
import { useState } from 'react';
import type { CreateDeployment } from '../../schemas/environments.ts';
import { api, getFieldError } from '../app/api.ts';
import { useAction, useData } from '../app/queries.ts';
import { useCan } from '../app/session.ts';
import { Button } from '../ui/button.tsx';
import { EntityPicker } from '../ui/entity-picker.tsx';
import { Field, Input, Select } from '../ui/form.tsx';
import { FormDialog } from '../ui/form-dialog.tsx';
import { ErrorNotice } from '../ui/notice.tsx';
import { useDialogDraft } from '../ui/use-draft.ts';
import { STATUS_TONES, toOptions } from './marks.tsx';

const STATUSES = toOptions(STATUS_TONES).flatMap(({ value, label }) =>
  value === 'rolled_back' ? [] : { value, label },
);

function RecordDialog({ component, onClose }: { component?: string; onClose: () => void }) {
  const initial = {
    component: component ?? '',
    environment: '',
    version: '',
    status: 'succeeded' as CreateDeployment['status'],
    description: '',
  };
  const { values: form, bind, close } = useDialogDraft(`deployment:${component ?? ''}`, initial, onClose);
  const environments = useData('environments');
  const record = useAction(
    () => api.post('deployments', { ...form, description: form.description || undefined }),
    {
      refreshes: ['deployments'],
      done: 'Deployment recorded',
      inlineError: true,
      onSuccess: close,
    },
  );
  const names = environments.data?.map(({ name }) => name);
  return (
    <FormDialog
      title="Record a deployment"
      description="This notes what was deployed. It deploys nothing."
      onClose={close}
      submitLabel="Record"
      action={record}
    >
      {!component && (
        <Field
          label="Component"
          required
          error={getFieldError(record.error, 'component') && 'Choose a component.'}
        >
          <EntityPicker label="Component" {...bind('component')} />
        </Field>
      )}
      <Field
        label="Environment"
        required
        hint={names?.length === 0 && 'A platform engineer must add one first.'}
      >
        <Select required placeholder="Choose…" options={names ?? []} {...bind('environment')} />
      </Field>
      <Field label="Version" required>
        <Input required maxLength={255} {...bind('version')} />
      </Field>
      <Field label="Status">
        <Select options={STATUSES} {...bind('status')} />
      </Field>
      <Field label="Note">
        <Input maxLength={1000} {...bind('description')} />
      </Field>
      <ErrorNotice error={environments.error} />
    </FormDialog>
  );
}

/** With a `component` it is the small button of that entity's card. */
export function RecordDeployment({ component }: { component?: string }) {
  const [isOpen, setOpen] = useState(false);
  if (!useCan('deployment:write')) return null;
  return (
    <>
      <Button icon={Plus} size={component ? 'sm' : 'md'} onClick={() => setOpen(true)}>
        Record deployment
      </Button>
      {isOpen && <RecordDialog component={component} onClose={() => setOpen(false)} />}
    </>
  );
}
