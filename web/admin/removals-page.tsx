import { ShieldCheck } from 'lucide-react';
import type { HeldRemoval } from '../../schemas/crawl.ts';
import { api } from '../app/api.ts';
import { usePage } from '../app/queries.ts';
import { Button, ButtonLink } from '../ui/button.tsx';
import { Card, Row, Rows } from '../ui/card.tsx';
import { ConfirmButton } from '../ui/confirm.tsx';
import { pluralize } from '../ui/format.ts';
import { Page } from '../ui/page.tsx';
import { Paged } from '../ui/paged.tsx';
import { ShowMore } from '../ui/show-more.tsx';
import { Empty } from '../ui/states.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { useFilters } from '../ui/use-filters.ts';

function Removal({ removal }: { removal: HeldRemoval }) {
  const entities = pluralize(removal.entities, 'entity', 'entities');
  return (
    <Card
      title={`${entities} from ${removal.source}`}
      flush
      actions={
        <ConfirmButton
          button={<Button size="sm">Approve</Button>}
          danger
          title={`Remove ${entities}?`}
          description="GitHub is asked once more, and whatever has come back stays."
          confirmLabel="Remove"
          run={() => api.post(`admin/removals/${removal.id}/approve`, {})}
          refreshes={['admin/']}
          done="Removal approved"
        />
      }
    >
      <Rows>
        <Row className="text-muted">
          <p className="wrap-anywhere">
            {removal.reason}. Held <RelativeTime at={removal.held_at} />.
          </p>
        </Row>
        <ShowMore items={removal.repositories}>
          {({ id, full_name }) => (
            <Row key={id} className="wrap-anywhere">
              {full_name}
            </Row>
          )}
        </ShowMore>
      </Rows>
    </Card>
  );
}

export function RemovalsPage() {
  const filters = useFilters();
  const removals = usePage('admin/removals', { offset: filters.offset });
  const empty = (
    <Empty
      icon={ShieldCheck}
      title="No removal is waiting"
      action={<ButtonLink to="/admin/operations">See operations</ButtonLink>}
    >
      A crawl that would remove much of the catalog stops here for your approval.
    </Empty>
  );
  return (
    <Page
      title="Held removals"
      description="Approve a removal that is meant. If it is not, restore the files or the access on GitHub, and the next crawl ends it."
    >
      <Paged query={removals} empty={empty}>
        {(rows) => (
          <div className="space-y-5">
            {rows.map((removal) => (
              <Removal key={removal.id} removal={removal} />
            ))}
          </div>
        )}
      </Paged>
    </Page>
  );
}
