import { Server } from 'lucide-react';
import type { Cluster } from '../../schemas/kubernetes.ts';
import { useData } from '../app/queries.ts';
import { Badge, Status } from '../ui/badge.tsx';
import { Card } from '../ui/card.tsx';
import { Code } from '../ui/code.tsx';
import { formatCount } from '../ui/format.ts';
import { Link } from '../ui/link.tsx';
import { Empty, QueryView } from '../ui/states.tsx';
import { DataTable, type TableColumn } from '../ui/table.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { HEALTH_TONES, NONE, StaleBadge, toClusterPath } from './marks.tsx';
import { Section } from './section.tsx';

const APPLYING_POLL_MS = 3000;

function HealthCounts({ cluster: { health, stale, skipped_count } }: { cluster: Cluster }) {
  const counts = Object.entries(HEALTH_TONES).filter(([name]) => health[name]);
  return (
    <span className="flex flex-wrap items-center gap-x-4">
      {counts.map(([name, tone]) => (
        <Status key={name} tone={stale ? 'neutral' : tone}>
          {formatCount(health[name] ?? 0)} {name}
        </Status>
      ))}
      {skipped_count > 0 && <Badge tone="danger">{formatCount(skipped_count)} skipped</Badge>}
    </span>
  );
}

function LastReport({ cluster: { stale, applying, observed_at } }: { cluster: Cluster }) {
  if (stale) return <StaleBadge since={observed_at} />;
  return applying ? <Badge tone="info">Being applied</Badge> : <RelativeTime at={observed_at} />;
}

const COLUMNS: TableColumn<Cluster>[] = [
  {
    header: 'Cluster',
    cell: ({ name }) => (
      <Link to={toClusterPath(name)} className="font-medium whitespace-nowrap hover:text-accent">
        {name}
      </Link>
    ),
  },
  { header: 'Environment', hideBelow: 'sm', cell: ({ environment }) => environment ?? NONE },
  { header: 'Workloads', cell: (cluster) => <HealthCounts cluster={cluster} /> },
  { header: 'Last report', className: 'text-muted', cell: (cluster) => <LastReport cluster={cluster} /> },
];

function HowToConnect() {
  const command = [
    `export PORTICO_SERVER=${location.origin} PORTICO_TOKEN=your-key`,
    'portico k8s push --cluster prod-eu --environment production',
  ];
  return (
    <Card title="Connect a cluster">
      <p className="mb-3 text-muted">
        With an API key that has the permission <code>kubernetes:push</code>, run this where{' '}
        <code>kubectl</code> works. To keep it up to date, install the CronJob in{' '}
        <code>deploy/kubernetes</code>.
      </p>
      <Code language="bash" code={command.join('\n')} />
    </Card>
  );
}

export function ClustersPage() {
  const clusters = useData(
    'kubernetes/clusters',
    { limit: 1000 },
    {
      refetchInterval: ({ state }) =>
        state.data?.some(({ applying }) => applying) ? APPLYING_POLL_MS : false,
    },
  );
  const empty = (
    <Empty icon={Server} title="No cluster has reported">
      A cluster's workloads join the catalog as soon as it does.
    </Empty>
  );
  return (
    <Section tab="clusters">
      <div className="space-y-5">
        <QueryView query={clusters} empty={empty}>
          {(rows) => <DataTable label="Clusters" columns={COLUMNS} rows={rows} rowKey={({ name }) => name} />}
        </QueryView>
        <HowToConnect />
      </div>
    </Section>
  );
}
