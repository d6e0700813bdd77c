import { useState } from 'react';
import type { TeamDetail } from '../../schemas/people-teams.ts';
import { api } from '../app/api.ts';
import { useCan } from '../app/session.ts';
import { Button } from '../ui/button.tsx';
import { Confirm } from '../ui/confirm.tsx';
import { pluralize } from '../ui/format.ts';
import { Notice } from '../ui/notice.tsx';
import { toTeamPath } from './paths.ts';

function ConfirmDialog({ team, onClose }: { team: TeamDetail; onClose: () => void }) {
  // What is confirmed is what the dialog opened with, even if the list grows meanwhile.
  const [members] = useState(team.unconfirmed_members);
  const peers = team.sources.includes('directory') ? ', like the members of its directory group' : '';
  return (
    <Confirm
      title={`Confirm these members of ${team.ref}?`}
      description={`They will be able to change and delete what ${team.ref} owns, and to approve runs for it${peers}.`}
      confirmLabel={`Confirm ${pluralize(members.length, 'member')}`}
      run={() => api.post(`${toTeamPath(team.ref)}/confirm-members`, { members })}
      refreshes={['teams', 'catalog']}
      done="Members confirmed"
      onClose={onClose}
    >
      <ul className="space-y-1 font-mono text-sm wrap-anywhere">
        {members.map((address) => (
          <li key={address}>{address}</li>
        ))}
      </ul>
    </Confirm>
  );
}

export function UnconfirmedMembers({ team }: { team: TeamDetail }) {
  const [isAsking, setAsking] = useState(false);
  const mayConfirm = useCan('entity:manage');
  const { length } = team.unconfirmed_members;
  return (
    <>
      {length > 0 && (
        <Notice
          tone="neutral"
          title={`${pluralize(length, 'listed member')} ${length === 1 ? 'is' : 'are'} not confirmed`}
          action={mayConfirm && <Button onClick={() => setAsking(true)}>Review</Button>}
        >
          Being listed gives no access until a platform engineer confirms it.
        </Notice>
      )}
      {isAsking && <ConfirmDialog team={team} onClose={() => setAsking(false)} />}
    </>
  );
}
