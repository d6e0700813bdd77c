import { api, getFieldError } from '../app/api.ts';
import { useAction } from '../app/queries.ts';
import { Field, Input } from '../ui/form.tsx';
import { FormDialog } from '../ui/form-dialog.tsx';
import { useDialogDraft } from '../ui/use-draft.ts';
import { PEOPLE_PATHS } from './paths.ts';
import { PersonPicker } from './person-picker.tsx';

export interface LinkFormValues {
  email: string;
  username: string;
}

export function LinkDialog({ initial, onClose }: { initial: LinkFormValues; onClose: () => void }) {
  const {
    values: link,
    bind,
    close,
  } = useDialogDraft(`link:${initial.email}:${initial.username}`, initial, onClose);
  const save = useAction(
    () =>
      api.put(`admin/directory/links/${encodeURIComponent(link.email)}`, { github_username: link.username }),
    { refreshes: PEOPLE_PATHS, done: 'Linked', inlineError: true, onSuccess: close },
  );
  const usernameError = getFieldError(save.error, 'github_username');
  return (
    <FormDialog
      title="Link a GitHub username"
      description="It outranks what the syncs find. Molds check this account's access before they write for the person."
      onClose={close}
      submitLabel="Link"
      action={save}
      disabled={!link.email}
      hasFieldError={!!usernameError}
    >
      <Field label="Person">
        <PersonPicker {...bind('email')} />
      </Field>
      <Field label="GitHub username" error={usernameError}>
        <Input required {...bind('username')} />
      </Field>
    </FormDialog>
  );
}
