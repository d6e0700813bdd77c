import { UserPlus } from 'lucide-react';
import { useState } from 'react';
import type { TeamDetail, TeamMember } from '../../schemas/people-teams.ts';
import { api } from '../app/api.ts';
import { useAction } from '../app/queries.ts';
import { Button } from '../ui/button.tsx';
import { Field } from '../ui/form.tsx';
import { FormDialog } from '../ui/form-dialog.tsx';
import { useDialogDraft } from '../ui/use-draft.ts';
import { MembersCard } from './members-card.tsx';
import { toTeamPath } from './paths.ts';
import { PersonPicker } from './person-picker.tsx';
import { UnconfirmedMembers } from './unconfirmed-members.tsx';

const refreshes = ['teams', 'profile', 'users/'];

function AddMemberDialog({ team, onClose }: { team: TeamDetail; onClose: () => void }) {
  const { values, bind, close } = useDialogDraft(`team-member:${team.ref}`, { email: '' }, onClose);
  const add = useAction(() => api.post(`${toTeamPath(team.ref)}/members`, values), {
    refreshes,
    done: 'Member added',
    inlineError: true,
    onSuccess: close,
  });
  return (
    <FormDialog
      title={`Add a member to ${team.title}`}
      onClose={close}
      submitLabel="Add"
      action={add}
      disabled={!values.email}
    >
      <Field
        label="Person"
        hint="Someone whom a platform engineer adds or confirms may change what the team owns."
      >
        <PersonPicker {...bind('email')} />
      </Field>
    </FormDialog>
  );
}

function describeMemberSources({ sources, members_managed_in }: TeamDetail): string | undefined {
  const places = [sources.includes('directory') && 'the directory', members_managed_in].filter(Boolean);
  return places.length > 0
    ? `Members who come from ${places.join(' or from ')} are changed there.`
    : undefined;
}

export function TeamMembers({ team }: { team: TeamDetail }) {
  const [isAdding, setAdding] = useState(false);
  const remove = useAction(
    ({ email, name }: TeamMember) =>
      api.delete(`${toTeamPath(team.ref)}/members/${encodeURIComponent(email ?? name)}`),
    { refreshes, done: "Removed from the team's list" },
  );
  const add = (
    <Button size="sm" icon={UserPlus} onClick={() => setAdding(true)}>
      Add member
    </Button>
  );
  return (
    <>
      <UnconfirmedMembers team={team} />
      <MembersCard
        team={team.ref}
        note={describeMemberSources(team)}
        actions={team.can_manage_members && add}
        onRemove={team.can_manage_members ? remove.mutate : undefined}
      />
      {isAdding && <AddMemberDialog team={team} onClose={() => setAdding(false)} />}
    </>
  );
}
