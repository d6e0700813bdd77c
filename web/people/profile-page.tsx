import { Link2 } from 'lucide-react';
import { useState } from 'react';
import type { PersonProfile } from '../../schemas/people-teams.ts';
import { toQueryString } from '../app/api.ts';
import { useParam } from '../app/navigation.ts';
import { useData } from '../app/queries.ts';
import { useCan } from '../app/session.ts';
import { Avatar } from '../ui/avatar.tsx';
import { Button } from '../ui/button.tsx';
import { Columns, Page } from '../ui/page.tsx';
import { QueryView } from '../ui/states.tsx';
import { LinkDialog } from './link-dialog.tsx';
import { OwnedCard } from './owned-card.tsx';
import { DetailsCard, DevicesCard, ListsCard, TeamsCard } from './profile-cards.tsx';

function ProfileBody({ profile, isOwn }: { profile: PersonProfile; isOwn: boolean }) {
  const { teams, email, devices } = profile;
  const owners = [...teams.map(({ ref }) => ref), email ?? ''];
  const side = (
    <>
      <DetailsCard profile={profile} />
      {devices && <DevicesCard devices={devices} />}
    </>
  );
  return (
    <Columns side={side} sideFirst>
      <TeamsCard teams={teams} />
      <OwnedCard
        entities={profile.owned}
        total={profile.owned_count}
        catalogPath={`/catalog${toQueryString(isOwn ? { mine: true } : { owner: owners })}`}
      />
      <ListsCard title="Distribution lists" lists={profile.lists} />
      <ListsCard title={isOwn ? 'Lists you own' : 'Lists they own'} lists={profile.owned_lists} />
    </Columns>
  );
}

/** The caller's own at /profile, and anyone's under /people. */
export function ProfilePage() {
  const id = useParam('id');
  const query = useData(id ? `users/${encodeURIComponent(id)}` : 'profile');
  const mayLink = useCan('people:write');
  const [isLinking, setLinking] = useState(false);
  const { name, title, email, github_username } = query.data ?? {};
  return (
    <Page
      title={name ?? (id || 'Profile')}
      description={title}
      crumbs={[{ label: 'People', to: '/people' }]}
      leading={name && <Avatar name={name} size="lg" />}
      actions={
        mayLink &&
        email && (
          <Button icon={Link2} onClick={() => setLinking(true)}>
            Link GitHub username
          </Button>
        )
      }
    >
      <QueryView query={query}>{(profile) => <ProfileBody profile={profile} isOwn={!id} />}</QueryView>
      {isLinking && email && (
        <LinkDialog initial={{ email, username: github_username ?? '' }} onClose={() => setLinking(false)} />
      )}
    </Page>
  );
}
