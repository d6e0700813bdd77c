import type { GitOpsOverview, GitOpsStatus } from '../../schemas/gitops.ts';
import { Status } from '../ui/badge.tsx';
import { Card, Fact, Facts } from '../ui/card.tsx';
import { pluralize } from '../ui/format.ts';
import { ExternalLink } from '../ui/link.tsx';
import { RelativeTime } from '../ui/time.tsx';

export type GitOpsUiSettings = NonNullable<GitOpsOverview['settings']>;

function Connection({ status, busy }: { status: GitOpsStatus; busy: boolean }) {
  if (busy) return <Status tone="info">Syncing</Status>;
  if (status.connected) return <Status tone="success">Connected</Status>;
  return status.lastError ? (
    <Status tone="danger">Failing</Status>
  ) : (
    <Status tone="neutral">Not synced yet</Status>
  );
}

export function StatusCard({
  status,
  busy,
  webUrl,
}: {
  status: GitOpsStatus;
  busy: boolean;
  webUrl: string;
}) {
  const { lastCommit, lastPushAt, lastPullAt, pendingFiles } = status;
  return (
    <Card title="Status">
      <Facts>
        <Fact label="Repository">
          <Connection status={status} busy={busy} />
        </Fact>
        <Fact label="Last commit">
          {lastCommit && (
            <ExternalLink href={`${webUrl}/commit/${lastCommit}`}>{lastCommit.slice(0, 7)}</ExternalLink>
          )}
        </Fact>
        <Fact label="Last push">{lastPushAt ? <RelativeTime at={lastPushAt} /> : 'Never'}</Fact>
        <Fact label="Last pull">{lastPullAt ? <RelativeTime at={lastPullAt} /> : 'Never'}</Fact>
        <Fact label="Waiting">{pendingFiles > 0 ? pluralize(pendingFiles, 'change') : 'Nothing'}</Fact>
      </Facts>
    </Card>
  );
}

export function SettingsCard({ settings }: { settings: GitOpsUiSettings }) {
  const { repository, web_url, branch, base_path, own_token, auto_push, pull_interval } = settings;
  return (
    <Card title="Settings">
      <Facts>
        <Fact label="Repository">
          <ExternalLink href={web_url}>{repository}</ExternalLink>
        </Fact>
        <Fact label="Branch">{branch}</Fact>
        <Fact label="Base path">{base_path || 'The root'}</Fact>
        <Fact label="Credentials">{own_token ? 'A token of its own' : 'Those for GitHub'}</Fact>
        <Fact label="Push">{auto_push ? 'After each change' : 'With a full sync only'}</Fact>
        <Fact label="Pull">
          {pull_interval ? `By webhook, and every ${pull_interval}` : 'By webhook or by hand'}
        </Fact>
        <Fact label="Author">
          {settings.author_name}
          <span className="block text-muted">{settings.author_email}</span>
        </Fact>
      </Facts>
      <p className="mt-3 text-xs text-faint">
        Change these under <code>gitops</code> in <code>portico.yaml</code>.
      </p>
    </Card>
  );
}
