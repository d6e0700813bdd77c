import { Trash2 } from 'lucide-react';
import type { Cluster, ListedWorkload } from '../../schemas/kubernetes.ts';
import { api } from '../app/api.ts';
import { useGo, useParam } from '../app/navigation.ts';
import { useData, usePage } from '../app/queries.ts';
import { useCan } from '../app/session.ts';
import { Badge } from '../ui/badge.tsx';
import { Button } from '../ui/button.tsx';
import { ConfirmButton } from '../ui/confirm.tsx';
import { EntityLink } from '../ui/entity.tsx';
import { Select } from '../ui/form.tsx';
import { pluralize } from '../ui/format.ts';
import { Notice } from '../ui/notice.tsx';
import { Page, Toolbar } from '../ui/page.tsx';
import { PagedTable } from '../ui/paged.tsx';
import { SearchInput } from '../ui/search-input.tsx';
import { Empty, QueryView } from '../ui/states.tsx';
import type { TableColumn } from '../ui/table.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { useFilters } from '../ui/use-filters.ts';
import { HEALTH_TONES, NONE, PlaceHealth, toOptions, toWorkloadKey, Version } from './marks.tsx';

const CLUSTERS = '/environments/clusters';
const CRUMBS = [
  { label: 'Environments', to: '/environments' },
  { label: 'Clusters', to: CLUSTERS },
];

const COLUMNS: TableColumn<ListedWorkload>[] = [
  { header: 'Workload', className: 'max-w-64 truncate', cell: ({ name }) => name },
  { header: 'Namespace', hideBelow: 'md', className: 'text-muted', cell: ({ namespace }) => namespace },
  { header: 'Kind', hideBelow: 'lg', className: 'text-muted', cell: ({ kind }) => kind },
  { header: 'Health', cell: (place) => <PlaceHealth place={place} /> },
  {
    header: 'Version',
    cell: ({ version, image }) => (version ? <Version title={image}>{version}</Version> : NONE),
  },
  {
    header: 'Entity',
    cell: ({ entity }) => (entity ? <EntityLink entity={entity} className="max-w-64" /> : NONE),
  },
];

function Workloads({ cluster }: { cluster: string }) {
  const filters = useFilters();
  const [q, health] = [filters.get('q'), filters.get('health')];
  const workloads = usePage('kubernetes/workloads', {
    cluster,
    q,
    health,
    offset: filters.offset,
    limit: 50,
  });
  const empty = (
    <Empty title="No workloads">
      {q || health ? 'None matches these filters.' : 'This cluster has reported none.'}
    </Empty>
  );
  return (
    <div>
      <Toolbar>
        <SearchInput
          label="Filter by name or image"
          value={q}
          onChange={(text) => filters.set({ q: text })}
        />
        <Select
          aria-label="Health"
          placeholder="Any health"
          options={toOptions(HEALTH_TONES)}
          value={health}
          onChange={(value) => filters.set({ health: value })}
        />
      </Toolbar>
      <PagedTable
        query={workloads}
        empty={empty}
        label="Workloads"
        columns={COLUMNS}
        rowKey={toWorkloadKey}
      />
    </div>
  );
}

function RemoveCluster({ name, path }: { name: string; path: `kubernetes/clusters/${string}` }) {
  const go = useGo();
  return (
    <ConfirmButton
      button={<Button icon={Trash2}>Remove cluster</Button>}
      danger
      title={`Remove ${name}?`}
      description="Entities that only this cluster brought leave the catalog. Stop its agent first, or its next report brings it back."
      confirmLabel="Remove"
      run={() => api.delete(path)}
      refreshes={['kubernetes', 'deployments']}
      done="Cluster removed"
      onDone={() => go(CLUSTERS)}
    />
  );
}

function Troubles({ cluster: { stale, skipped, skipped_count } }: { cluster: Cluster }) {
  return (
    <>
      {stale && (
        <Notice tone="warning" title="This cluster has stopped reporting">
          This is what it last said. Read its agent's log, and check that its API key still works.
        </Notice>
      )}
      {skipped_count > 0 && (
        <Notice
          tone="danger"
          title={`${pluralize(skipped_count, 'workload')} of the last report could not be read`}
        >
          <ul className="mt-1">
            {skipped.map(({ workload, reason }, at) => (
              <li key={at}>
                <code>{workload}</code>: {reason}
              </li>
            ))}
          </ul>
        </Notice>
      )}
    </>
  );
}

export function ClusterPage() {
  const name = useParam('name');
  const path = `kubernetes/clusters/${encodeURIComponent(name)}` as const;
  const query = useData(path);
  const canRemove = useCan('environment:write');
  const { data } = query;
  return (
    <Page
      title={name}
      crumbs={CRUMBS}
      badges={data?.environment && <Badge>{data.environment}</Badge>}
      description={
        data && (
          <>
            {pluralize(data.workloads, 'workload')}, reported <RelativeTime at={data.observed_at} />
          </>
        )
      }
      actions={data && canRemove && <RemoveCluster name={name} path={path} />}
    >
      <QueryView query={query}>
        {(cluster) => (
          <div className="space-y-5">
            <Troubles cluster={cluster} />
            <Workloads cluster={cluster.name} />
          </div>
        )}
      </QueryView>
    </Page>
  );
}
