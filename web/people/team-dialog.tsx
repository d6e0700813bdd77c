import type { NewTeam, TeamChange, TeamSummary } from '../../schemas/people-teams.ts';
import { TEAM_TYPES } from '../../schemas/vocabulary.ts';
import { api, getFieldError } from '../app/api.ts';
import { useGo } from '../app/navigation.ts';
import { useAction } from '../app/queries.ts';
import { Field, Input, Select, Textarea } from '../ui/form.tsx';
import { FormDialog } from '../ui/form-dialog.tsx';
import { humanize } from '../ui/format.ts';
import { useDialogDraft } from '../ui/use-draft.ts';
import { toTeamPath } from './paths.ts';

export const TYPE_OPTIONS = TEAM_TYPES.map((value) => ({ value, label: humanize(value) }));

const toFormValues = (team: TeamSummary | undefined) => ({
  name: team?.name ?? '',
  title: team?.title ?? '',
  description: team?.description ?? '',
  type: team?.type ?? 'dev',
  email: team?.email ?? '',
  slack_channel: team?.slack_channel ?? '',
});
type Values = ReturnType<typeof toFormValues>;

/** Only changed fields are sent, since a manifest may lock the others. */
const getChanges = (values: Values, before: Partial<Values>): TeamChange =>
  Object.fromEntries(
    Object.entries(values)
      .filter(([key, value]) => value !== (before[key as keyof Values] ?? ''))
      .map(([key, value]) => [key, value.trim() || null]),
  );

/** Edits `team`, or without one creates a team. */
export function TeamDialog({ team, onClose }: { team?: TeamSummary; onClose: () => void }) {
  const go = useGo();
  const { values, bind, close } = useDialogDraft(`team:${team?.ref ?? ''}`, toFormValues(team), onClose);
  const save = useAction(
    () =>
      team
        ? api.patch(toTeamPath(team.ref), getChanges(values, toFormValues(team)))
        : api.post('teams', getChanges(values, {}) as NewTeam),
    {
      refreshes: ['teams', 'profile', 'users/', 'catalog'],
      done: team ? 'Team saved' : 'Team created',
      inlineError: true,
      onSuccess({ data }) {
        close();
        if (!team) go(`/${toTeamPath(data.ref)}`);
      },
    },
  );
  const [nameError, emailError] = ['name', 'email'].map((field) => getFieldError(save.error, field));
  return (
    <FormDialog
      title={team ? `Edit ${team.title}` : 'New team'}
      onClose={close}
      submitLabel={team ? 'Save' : 'Create team'}
      action={save}
      hasFieldError={!!(nameError ?? emailError)}
    >
      {!team && (
        <Field
          label="Name"
          required
          hint="What manifests write as the owner. It cannot be changed."
          error={nameError}
        >
          <Input required placeholder="growth" {...bind('name')} />
        </Field>
      )}
      <div className="grid gap-4 sm:grid-cols-2">
        <Field label="Title">
          <Input {...bind('title')} />
        </Field>
        <Field label="Type">
          <Select options={TYPE_OPTIONS} {...bind('type')} />
        </Field>
      </div>
      <Field label="Description">
        <Textarea {...bind('description')} />
      </Field>
      <div className="grid gap-4 sm:grid-cols-2">
        <Field label="Email" error={emailError}>
          <Input type="email" {...bind('email')} />
        </Field>
        <Field label="Slack channel">
          <Input {...bind('slack_channel')} />
        </Field>
      </div>
    </FormDialog>
  );
}
