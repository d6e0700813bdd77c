import { Link2, Trash2 } from 'lucide-react';
import { useState } from 'react';
import type { Paging } from '../../schemas/common.ts';
import { api } from '../app/api.ts';
import { useAction, usePage } from '../app/queries.ts';
import { Button, IconButton } from '../ui/button.tsx';
import { Row } from '../ui/card.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { LinkDialog, type LinkFormValues } from './link-dialog.tsx';
import { PagedCard } from './paged-card.tsx';
import { Aside, LINK_SOURCES } from './parts.tsx';
import { PEOPLE_PATHS } from './paths.ts';

const LOGIN = 'truncate font-mono text-xs';

const useLinks = (paging: Paging) => usePage('admin/directory/links', paging);
const useUnmatched = (paging: Paging) => usePage('admin/directory/unmatched', paging);

export function LinksTab() {
  const [linking, setLinking] = useState<LinkFormValues>();
  const remove = useAction(
    (email: string) => api.delete(`admin/directory/links/${encodeURIComponent(email)}`),
    {
      refreshes: PEOPLE_PATHS,
      done: 'Link removed',
    },
  );
  return (
    <div className="space-y-5">
      <PagedCard
        title="Linked by hand"
        useRows={useLinks}
        empty="None. Link someone whose username the syncs miss or get wrong."
        actions={
          <Button
            size="sm"
            variant="primary"
            icon={Link2}
            onClick={() => setLinking({ email: '', username: '' })}
          >
            New link
          </Button>
        }
      >
        {({ email, github_username, link_source, linked_at }) => (
          <Row key={email}>
            <span className="truncate font-medium">{email}</span>
            <span className={LOGIN}>{github_username}</span>
            <Aside>
              {LINK_SOURCES[link_source]} <RelativeTime at={linked_at} />
            </Aside>
            <IconButton
              icon={Trash2}
              label={`Remove the link of ${email}`}
              onClick={() => remove.mutate(email)}
            />
          </Row>
        )}
      </PagedCard>
      <PagedCard
        title="GitHub members with no known email"
        useRows={useUnmatched}
        empty="Every member that the syncs found is tied to a person."
      >
        {({ github_username: username, name }) => (
          <Row key={username}>
            <span className={LOGIN}>{username}</span>
            <Aside>{name}</Aside>
            <Button
              size="sm"
              aria-label={`Link ${username}`}
              onClick={() => setLinking({ email: '', username })}
            >
              Link
            </Button>
          </Row>
        )}
      </PagedCard>
      {linking && <LinkDialog initial={linking} onClose={() => setLinking(undefined)} />}
    </div>
  );
}
