import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Paging } from '../../schemas/common.ts';
import type { TeamMember } from '../../schemas/people-teams.ts';
import type { EntityProps } from '../app/feature.ts';
import { usePage } from '../app/queries.ts';
import { Badge } from '../ui/badge.tsx';
import { IconButton } from '../ui/button.tsx';
import { CardLink, Row } from '../ui/card.tsx';
import { PagedCard } from './paged-card.tsx';
import { Aside, PersonName } from './parts.tsx';
import { toTeamPath } from './paths.ts';

interface MembersProps {
  /** Its `ref` or id. */
  team: string;
  actions: ReactNode;
  /** Offered only for members who are listed in the catalog. */
  onRemove?: (member: TeamMember) => void;
  note?: string;
}

export function MembersCard({ team, actions, onRemove, note }: MembersProps) {
  const useMembers = (paging: Paging) => usePage(`${toTeamPath(team)}/members`, paging);
  return (
    <PagedCard
      title="Members"
      useRows={useMembers}
      empty="Nobody is listed yet."
      actions={actions}
      note={note}
    >
      {(member) => (
        <Row key={member.email ?? member.name}>
          <PersonName name={member.name} email={member.has_page ? member.email : null} />
          {!member.has_access && <Badge>Not confirmed</Badge>}
          <Aside>{member.title}</Aside>
          <span className="truncate font-mono text-xs text-muted">{member.github_username}</span>
          {onRemove && member.sources.includes('catalog') && (
            <IconButton icon={X} label={`Remove ${member.name}`} onClick={() => onRemove(member)} />
          )}
        </Row>
      )}
    </PagedCard>
  );
}

export function GroupMembersCard({ entity }: EntityProps) {
  const open = <CardLink to={`/${toTeamPath(entity.id)}`}>Open the team</CardLink>;
  return <MembersCard team={entity.id} actions={open} />;
}
