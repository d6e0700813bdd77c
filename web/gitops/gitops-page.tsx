import { ArrowDownToLine, GitBranch } from 'lucide-react';
import type { GitOpsOverview, GitOpsStatus } from '../../schemas/gitops.ts';
import { api } from '../app/api.ts';
import { useAction, useData } from '../app/queries.ts';
import { useCan } from '../app/session.ts';
import { Button } from '../ui/button.tsx';
import { Code } from '../ui/code.tsx';
import { ExternalLink } from '../ui/link.tsx';
import { Notice } from '../ui/notice.tsx';
import { Columns, Page } from '../ui/page.tsx';
import { Empty, QueryView } from '../ui/states.tsx';
import { Tabs } from '../ui/tabs.tsx';
import { useFilters } from '../ui/use-filters.ts';
import { ConfirmedRequest } from './confirmed-request.tsx';
import { FileList } from './file-list.tsx';
import { HistoryList } from './history-list.tsx';
import { SettingsCard, StatusCard, type GitOpsUiSettings } from './side-cards.tsx';
import { GITOPS_PATH, useUnwrapped } from './use-gitops.ts';

const TABS = [
  { id: 'history', label: 'History' },
  { id: 'files', label: 'Files' },
];
const EXAMPLE = 'gitops:\n  repository: https://github.com/acme/catalog.git\n  pull_interval: 5m';
const [BUSY_POLL_MS, IDLE_POLL_MS] = [1000, 10_000];

function Actions() {
  const pull = useAction(() => api.post(`${GITOPS_PATH}/pull`, {}), {
    refreshes: [GITOPS_PATH],
    done: 'The pull has begun',
  });
  return (
    <>
      <Button icon={ArrowDownToLine} busy={pull.isPending} onClick={() => pull.mutate()}>
        Pull now
      </Button>
      <ConfirmedRequest
        label="Full sync"
        title="Export the whole catalog?"
        confirmLabel="Export"
        run={() => api.post(`${GITOPS_PATH}/sync`, {})}
        done="The full sync has begun"
      >
        Every entity is written to the repository in one commit, those from other sources too. Files of
        entities that no longer exist are deleted.
      </ConfirmedRequest>
    </>
  );
}

function Notices({ overview, status }: { overview: GitOpsOverview; status: GitOpsStatus }) {
  const { pull_request, held_deletions } = overview;
  const canWrite = useCan('admin:write');
  const confirm = canWrite && held_deletions > 0 && (
    <ConfirmedRequest
      danger
      label="Confirm deletions"
      title="Delete the entities whose files are gone?"
      confirmLabel="Delete"
      run={() => api.post(`${GITOPS_PATH}/pull`, {}, { query: { confirm_deletions: true } })}
      done="The pull has begun"
    >
      They leave the catalog, unless another source also brings them.
    </ConfirmedRequest>
  );
  return (
    <>
      {status.lastError && (
        <Notice tone={status.connected ? 'warning' : 'danger'} action={confirm}>
          {status.lastError}
        </Notice>
      )}
      {pull_request && (
        <Notice>
          The branch is protected, so changes wait in{' '}
          <ExternalLink href={pull_request.url}>pull request #{pull_request.number}</ExternalLink>.
        </Notice>
      )}
    </>
  );
}

function Sync({ overview, settings }: { overview: GitOpsOverview; settings: GitOpsUiSettings }) {
  const filters = useFilters();
  const tab = filters.get('tab') === 'files' ? 'files' : 'history';
  const status = useUnwrapped(`${GITOPS_PATH}/status`, overview.busy, undefined, IDLE_POLL_MS);
  const { web_url, branch } = settings;
  return (
    <QueryView query={status}>
      {(current) => (
        <div className="space-y-5">
          <Notices overview={overview} status={current} />
          <Columns
            side={
              <>
                <StatusCard status={current} busy={overview.busy} webUrl={web_url} />
                <SettingsCard settings={settings} />
              </>
            }
          >
            <Tabs label="GitOps" tabs={TABS} value={tab} onChange={(id) => filters.set({ tab: id })}>
              {tab === 'files' ? (
                <FileList branchUrl={`${web_url}/blob/${branch}`} version={current} />
              ) : (
                <HistoryList webUrl={web_url} version={current} />
              )}
            </Tabs>
          </Columns>
        </div>
      )}
    </QueryView>
  );
}

function NotSetUp() {
  return (
    <div className="mx-auto max-w-lg">
      <Empty icon={GitBranch} title="GitOps is not set up">
        Name a repository in portico.yaml, and start or deploy Portico again.
      </Empty>
      <Code code={EXAMPLE} language="yaml" />
    </div>
  );
}

export function GitOpsPage() {
  const overview = useData(`${GITOPS_PATH}/overview`, undefined, {
    refetchInterval: ({ state }) => (state.data?.busy ? BUSY_POLL_MS : IDLE_POLL_MS),
  });
  const canWrite = useCan('admin:write');
  return (
    <Page
      title="GitOps"
      description="Changes in the portal become commits, and commits become changes in the portal."
      actions={canWrite && overview.data?.settings && <Actions />}
    >
      <QueryView query={overview}>
        {(data) => (data.settings ? <Sync overview={data} settings={data.settings} /> : <NotSetUp />)}
      </QueryView>
    </Page>
  );
}
