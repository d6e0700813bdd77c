import { Pencil, Trash2 } from 'lucide-react';
import { useState } from 'react';
import type { TeamDetail } from '../../schemas/people-teams.ts';
import { api, getStatus } from '../app/api.ts';
import { useGo, useParam } from '../app/navigation.ts';
import { useData, usePage } from '../app/queries.ts';
import { useNoteVisit } from '../app/recent-pages.ts';
import { Avatar } from '../ui/avatar.tsx';
import { Button } from '../ui/button.tsx';
import { Card, Fact, Facts } from '../ui/card.tsx';
import { ConfirmButton } from '../ui/confirm.tsx';
import { EntityLink, toOwnedByPath } from '../ui/entity.tsx';
import { humanize } from '../ui/format.ts';
import { Link } from '../ui/link.tsx';
import { Notice } from '../ui/notice.tsx';
import { Columns, Page } from '../ui/page.tsx';
import { NotFound, QueryView } from '../ui/states.tsx';
import { OwnedCard } from './owned-card.tsx';
import { toTeamPath } from './paths.ts';
import { TeamDialog } from './team-dialog.tsx';
import { TeamMembers } from './team-members.tsx';

function TeamActions({ team }: { team: TeamDetail }) {
  const go = useGo();
  const [isEditing, setEditing] = useState(false);
  return (
    <>
      <Button icon={Pencil} onClick={() => setEditing(true)}>
        Edit
      </Button>
      {team.can_delete && (
        <ConfirmButton
          button={<Button icon={Trash2}>Delete</Button>}
          danger
          title={`Delete ${team.title}?`}
          description="What it owns stays in the catalog, and a directory group of the same name stays in the directory."
          confirmLabel="Delete team"
          run={() => api.delete(toTeamPath(team.ref))}
          refreshes={['teams', 'profile', 'catalog']}
          done="Team deleted"
          onDone={() => go('/teams')}
        />
      )}
      {isEditing && <TeamDialog team={team} onClose={() => setEditing(false)} />}
    </>
  );
}

function TeamBody({ team }: { team: TeamDetail }) {
  const owned = usePage(`${toTeamPath(team.ref)}/entities`);
  const about = (
    <Card title="About">
      <Facts>
        <Fact label="Name">{team.ref}</Fact>
        <Fact label="Type">{humanize(team.type)}</Fact>
        <Fact label="Email">{team.email}</Fact>
        <Fact label="Slack">{team.slack_channel}</Fact>
        <Fact label="Source">{humanize(team.sources.join(' and '))}</Fact>
        <Fact label="Entity">{team.id && <EntityLink entity={{ ...team, kind: 'group' }} />}</Fact>
      </Facts>
    </Card>
  );
  return (
    <Columns sideFirst side={about}>
      <TeamMembers team={team} />
      <QueryView query={owned}>
        {({ data, pagination }) => (
          <OwnedCard entities={data} total={pagination.total} catalogPath={toOwnedByPath(team.ref)} />
        )}
      </QueryView>
    </Columns>
  );
}

/** Manifests may name an owner that is neither in the directory nor in the catalog. */
function UnknownTeam({ name, error }: { name: string; error: Error }) {
  const owned = usePage('catalog/entities', { owner: name }, { placeholderData: undefined });
  return (
    <QueryView query={owned} empty={<NotFound message={error.message} />}>
      {({ data, pagination }) => (
        <div className="space-y-5">
          <Notice tone="neutral" title="Portico knows this team only as an owner">
            To list its members, create a team of this name under{' '}
            <Link to="/teams" className="link">
              Teams
            </Link>
            , or a group in your directory.
          </Notice>
          <OwnedCard entities={data} total={pagination.total} catalogPath={toOwnedByPath(name)} />
        </div>
      )}
    </QueryView>
  );
}

export function TeamPage() {
  const ref = useParam('team');
  const query = useData(toTeamPath(ref));
  const team = query.data;
  useNoteVisit('Team', team?.title, `/teams/${encodeURIComponent(ref)}`);
  return (
    <Page
      title={team?.title ?? ref}
      description={team?.description}
      crumbs={[{ label: 'Teams', to: '/teams' }]}
      leading={team && <Avatar name={team.title} size="lg" square />}
      actions={team?.can_edit && <TeamActions team={team} />}
    >
      {query.error && getStatus(query.error) === 404 ? (
        <UnknownTeam name={ref} error={query.error} />
      ) : (
        <QueryView query={query}>{(found) => <TeamBody key={found.ref} team={found} />}</QueryView>
      )}
    </Page>
  );
}
