import { PlugZap, RefreshCw } from 'lucide-react';
import type { DirectoryStatus, DirectorySyncStatus } from '../../schemas/people.ts';
import { api } from '../app/api.ts';
import { useAction, useData } from '../app/queries.ts';
import { Status } from '../ui/badge.tsx';
import { Button, ButtonLink } from '../ui/button.tsx';
import { Card, Fact, Facts, Row, Rows } from '../ui/card.tsx';
import { ConfirmButton } from '../ui/confirm.tsx';
import { formatCount, pluralize } from '../ui/format.ts';
import { Notice } from '../ui/notice.tsx';
import { Columns } from '../ui/page.tsx';
import { Empty, QueryView } from '../ui/states.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { ImportedGroups } from './imported-groups.tsx';

const POLL_MS = 2000;

const SOURCES: Record<DirectorySyncStatus['source'], string> = {
  directory: 'Okta users and groups',
  saml: 'GitHub SAML identities',
  enterprise_saml: 'GitHub enterprise SAML identities',
  verified_email: 'GitHub verified emails',
};

const STATES = {
  never: { tone: 'neutral', label: 'Not run yet' },
  running: { tone: 'info', label: 'Running' },
  succeeded: { tone: 'success', label: 'Synced' },
  empty: { tone: 'neutral', label: 'Nothing found' },
  held: { tone: 'warning', label: 'Waiting for you' },
  failed: { tone: 'danger', label: 'Failed' },
} as const;

const startSync = (confirm_deactivations: boolean) =>
  api.post('admin/directory/sync', { confirm_deactivations });
const SYNC_STARTED = { refreshes: ['admin/directory'], done: 'Sync started' };

function HeldDeactivations({ count }: { count: number }) {
  return (
    <ConfirmButton
      button={
        <Button size="sm" className="mt-2">
          Confirm deactivations
        </Button>
      }
      danger
      title={`Deactivate ${pluralize(count, 'person', 'people')}?`}
      description="They are signed out, and their API keys are revoked for good."
      confirmLabel="Deactivate"
      run={() => startSync(true)}
      {...SYNC_STARTED}
    />
  );
}

function SyncRow({ sync }: { sync: DirectorySyncStatus }) {
  const { tone, label } = STATES[sync.state];
  return (
    <Row>
      <div className="min-w-0 flex-1 py-1">
        <div className="flex flex-wrap items-center justify-between gap-x-3">
          <span className="font-medium">{SOURCES[sync.source]}</span>
          <Status tone={tone}>{label}</Status>
        </div>
        <p className="text-xs wrap-anywhere text-faint">
          {sync.target}
          {sync.succeeded_at && (
            <>
              {` · ${pluralize(sync.people, 'person', 'people')} · last synced `}
              <RelativeTime at={sync.succeeded_at} />
            </>
          )}
        </p>
        {sync.state !== 'running' && sync.message && (
          <p className="mt-1.5 wrap-anywhere text-muted">{sync.message}</p>
        )}
        {sync.state === 'held' && <HeldDeactivations count={sync.held_deactivations} />}
      </div>
    </Row>
  );
}

function ConnectionCard({ directory }: Pick<DirectoryStatus, 'directory'>) {
  const test = useAction(() => api.post('admin/directory/test'));
  const result = test.data?.data;
  if (!directory) {
    return (
      <Notice title="No directory is set up">
        Add a directory section with your Okta domain to portico.yaml to sync people, teams and distribution
        lists.
      </Notice>
    );
  }
  const button = (
    <Button size="sm" icon={PlugZap} busy={test.isPending} onClick={() => test.mutate()}>
      Test connection
    </Button>
  );
  return (
    <Card title="Okta" actions={button}>
      <div className="space-y-3">
        <Facts>
          <Fact label="Domain">{directory.domain}</Fact>
          <Fact label="Credentials">
            {directory.credentials === 'api_token' ? 'API token' : 'Service app'}
          </Fact>
        </Facts>
        {result && <Notice tone={result.ok ? 'success' : 'danger'}>{result.message}</Notice>}
      </div>
    </Card>
  );
}

function Overview({ status }: { status: DirectoryStatus }) {
  const { directory, syncs, people, linked, groups } = status;
  const sync = useAction(startSync, SYNC_STARTED);
  const totals = (
    <Card title="Totals">
      <Facts>
        <Fact label="People">{formatCount(people)}</Fact>
        <Fact label="On GitHub">{formatCount(linked)}</Fact>
        <Fact label="Groups">{formatCount(groups)}</Fact>
      </Facts>
    </Card>
  );
  const syncNow = syncs.length > 0 && (
    <Button
      size="sm"
      variant="primary"
      icon={RefreshCw}
      busy={sync.isPending}
      onClick={() => sync.mutate(false)}
    >
      Sync now
    </Button>
  );
  return (
    <Columns side={totals}>
      <ConnectionCard directory={directory} />
      <Card title="Hourly syncs" actions={syncNow} flush>
        {syncs.length === 0 && (
          <Empty
            title="Nothing to sync yet"
            action={<ButtonLink to="/admin/integrations">Connect GitHub</ButtonLink>}
          >
            People come from a directory, and their usernames from GitHub.
          </Empty>
        )}
        <Rows>
          {syncs.map((each) => (
            <SyncRow key={`${each.source}:${each.target}`} sync={each} />
          ))}
        </Rows>
      </Card>
      <ImportedGroups {...status} />
    </Columns>
  );
}

export function SyncTab() {
  const status = useData('admin/directory', undefined, {
    refetchInterval: ({ state }) =>
      state.data?.syncs.some((sync) => sync.state === 'running') ? POLL_MS : false,
  });
  return <QueryView query={status}>{(found) => <Overview status={found} />}</QueryView>;
}
