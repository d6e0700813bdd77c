import type { Environment, EnvironmentType } from '../../schemas/environments.ts';
import { api, getFieldError } from '../app/api.ts';
import { useAction } from '../app/queries.ts';
import type { StatusTone } from '../ui/badge.tsx';
import { Field, Input, Select } from '../ui/form.tsx';
import { FormDialog } from '../ui/form-dialog.tsx';
import { useDialogDraft } from '../ui/use-draft.ts';
import { toOptions } from './marks.tsx';

export const TYPE_TONES: Record<EnvironmentType, StatusTone> = {
  development: 'info',
  staging: 'accent',
  production: 'success',
  sandbox: 'neutral',
};

/** The API paths to refresh after an environment changes. */
export const ENVIRONMENT_PATHS = ['environments', 'deployments'];

/** Creates an environment, or edits the one given. */
export function EnvironmentDialog({
  environment,
  onClose,
}: {
  environment?: Environment;
  onClose: () => void;
}) {
  const initial = {
    name: environment?.name ?? '',
    type: environment?.type ?? 'development',
    order: String(environment?.order ?? ''),
    description: environment?.description ?? '',
  };
  const {
    values: form,
    bind,
    close,
  } = useDialogDraft(`environment:${environment?.id ?? 'new'}`, initial, onClose);
  const body = {
    ...form,
    order: form.order ? Number(form.order) : undefined,
    description: form.description || null,
  };
  const save = useAction(
    () => (environment ? api.patch(`environments/${environment.id}`, body) : api.post('environments', body)),
    { refreshes: ENVIRONMENT_PATHS, done: 'Environment saved', inlineError: true, onSuccess: close },
  );
  const nameRule = 'Letters, digits, dots, hyphens and underscores.';
  const hasBadName = getFieldError(save.error, 'name') !== undefined;
  return (
    <FormDialog
      title={environment ? `Edit ${environment.name}` : 'New environment'}
      onClose={close}
      submitLabel="Save"
      action={save}
      hasFieldError={hasBadName}
    >
      <Field
        label="Name"
        required
        hint={nameRule}
        error={hasBadName ? `Use only: ${nameRule.toLowerCase()}` : undefined}
      >
        <Input required maxLength={100} {...bind('name')} />
      </Field>
      <Field label="Type" hint="A component takes its tier and lifecycle from production first.">
        <Select options={toOptions(TYPE_TONES)} {...bind('type')} />
      </Field>
      <Field label="Order" hint="Lower numbers come first. A new one without a number comes last.">
        <Input type="number" min={0} max={1_000_000} {...bind('order')} />
      </Field>
      <Field label="Description">
        <Input maxLength={1000} {...bind('description')} />
      </Field>
    </FormDialog>
  );
}
