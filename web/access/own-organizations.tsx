import { chooseOrganization } from '../app/api.ts';
import { useMe } from '../app/session.ts';
import { Avatar } from '../ui/avatar.tsx';
import { Badge } from '../ui/badge.tsx';
import { Button } from '../ui/button.tsx';
import { Card, Row, Rows } from '../ui/card.tsx';
import { CopyButton } from '../ui/copy-button.tsx';
import { Page } from '../ui/page.tsx';
import { RemoveButton } from './remove-button.tsx';

/** Null stands for the user's own organization. */
export function reloadInOrganization(id: string | null): void {
  chooseOrganization(id);
  location.assign(location.pathname);
}

export function OwnOrganizations() {
  const { organizations, tenant } = useMe();
  return (
    <Card title="Your organizations" count={organizations.length} flush>
      <Rows>
        {organizations.map(({ id, name, is_own }) => (
          <Row key={id}>
            <Avatar name={name} square />
            <span className="flex-1 truncate font-medium">{name}</span>
            {!is_own && (
              <RemoveButton
                verb="Leave"
                name={name}
                consequence="You lose access to it, and the API keys that you made there."
                path={`me/organizations/${id}`}
                onRemoved={() => reloadInOrganization(id === tenant ? null : tenant)}
              />
            )}
            {id === tenant ? (
              <Badge tone="accent">Current</Badge>
            ) : (
              <Button size="sm" aria-label={`Switch to ${name}`} onClick={() => reloadInOrganization(id)}>
                Switch
              </Button>
            )}
          </Row>
        ))}
      </Rows>
    </Card>
  );
}

export function OwnOrganizationsPage() {
  const { id } = useMe();
  return (
    <Page narrow title="My organizations" description="Each has its own catalog, keys and audit log.">
      <OwnOrganizations />
      <p className="mt-4 flex flex-wrap items-center gap-x-1.5 text-muted">
        To join another, give one of its admins your user id:
        <code className="wrap-anywhere text-ink">{id}</code>
        <CopyButton text={id} label="Copy your user id" />
      </p>
    </Page>
  );
}
