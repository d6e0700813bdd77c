import type { Integrations, OrganizationStatus } from '../../schemas/crawl.ts';
import { useData } from '../app/queries.ts';
import { Status } from '../ui/badge.tsx';
import { Card, Fact, Facts } from '../ui/card.tsx';
import { Code } from '../ui/code.tsx';
import { CopyButton } from '../ui/copy-button.tsx';
import { formatCount } from '../ui/format.ts';
import { Link } from '../ui/link.tsx';
import { Notice } from '../ui/notice.tsx';
import { Page } from '../ui/page.tsx';
import { Progress } from '../ui/progress.tsx';
import { QueryView } from '../ui/states.tsx';
import { RelativeTime } from '../ui/time.tsx';

const STATES = {
  ok: <Status tone="success">Connected</Status>,
  not_crawled: <Status>Not crawled yet</Status>,
  failing: <Status tone="danger">Failing</Status>,
};
const GITHUB_EXAMPLE = 'github:\n  organizations: [your-organization]\n  app:\n    id: 12345';

function Quota({ quota }: { quota: OrganizationStatus['quota'][number] }) {
  const { resource, remaining, limit, reserve, reset_at } = quota;
  const label = resource === 'graphql' ? 'GraphQL' : 'REST';
  const isLow = remaining <= reserve;
  return (
    <Fact label={`${label} quota`}>
      <Progress
        label={`${label} quota left`}
        value={remaining}
        max={limit}
        tone={isLow ? 'warning' : 'accent'}
        className="my-1.5 max-w-sm"
      />
      <span className="text-xs text-muted tabular-nums">
        {formatCount(remaining)} of {formatCount(limit)} left, refilled <RelativeTime at={reset_at} />.{' '}
        {isLow ? 'Crawls wait until then.' : `Crawls pause at ${formatCount(reserve)}.`}
      </span>
    </Fact>
  );
}

function Organization({ organization }: { organization: OrganizationStatus }) {
  const { name, status, error, repositories, skipped_repositories: skipped, listed_at, quota } = organization;
  return (
    <Card title={`GitHub organization ${name}`} actions={STATES[status]}>
      <div className="space-y-4">
        {error && <Notice tone={status === 'failing' ? 'danger' : 'warning'}>{error}</Notice>}
        <Facts>
          <Fact label="Repositories">
            <Link to={`/admin/repositories?q=${encodeURIComponent(`${name}/`)}`} className="link">
              {formatCount(repositories)} crawled
            </Link>
            {skipped > 0 && `, ${formatCount(skipped)} skipped as archived, forks or excluded`}
          </Fact>
          <Fact label="Last listed">
            <RelativeTime at={listed_at} fallback="Never" />
          </Fact>
          {quota.map((each) => (
            <Quota key={each.resource} quota={each} />
          ))}
        </Facts>
      </div>
    </Card>
  );
}

function GitHub({ github }: Pick<Integrations, 'github'>) {
  if (!github.configured) {
    return (
      <Card title="GitHub" actions={<Status>Not set up</Status>}>
        <p className="mb-3 text-muted">
          Create a GitHub App, install it in your organization, and add this to portico.yaml. docs/github.md
          has the steps.
        </p>
        <Code code={GITHUB_EXAMPLE} language="yaml" />
      </Card>
    );
  }
  const credentials = {
    app: 'GitHub App',
    token: 'Personal access token',
    none: 'None: set github.app or github.token',
  };
  return (
    <Card title="GitHub">
      <Facts>
        <Fact label="API">{github.api_url}</Fact>
        <Fact label="Credentials">{credentials[github.authentication ?? 'none']}</Fact>
        <Fact label="Webhook">
          {github.webhook_url}{' '}
          <CopyButton
            text={github.webhook_url}
            label="Copy the webhook address"
            className="-my-2 align-middle"
          />
          {!github.webhook_secret_set && (
            <p className="text-warning">
              github.webhook_secret has no value, so changes wait for the hourly crawl.
            </p>
          )}
        </Fact>
      </Facts>
    </Card>
  );
}

export function IntegrationsPage() {
  const integrations = useData('admin/integrations', undefined, { refetchInterval: 30_000 });
  return (
    <Page
      title="Integrations"
      description="The outside services that Portico uses. They are set in portico.yaml."
    >
      <QueryView query={integrations}>
        {({ github, identity_provider: { issuer } }) => (
          <div className="space-y-5">
            <GitHub github={github} />
            {github.organizations.map((organization) => (
              <Organization key={organization.name} organization={organization} />
            ))}
            <Card title="Identity provider" actions={!issuer && <Status>Not set up</Status>}>
              {issuer ? (
                <Facts>
                  <Fact label="Issuer">{issuer}</Fact>
                </Facts>
              ) : (
                <p className="text-muted">Nobody can sign in until portico.yaml has an auth section.</p>
              )}
            </Card>
          </div>
        )}
      </QueryView>
    </Page>
  );
}
