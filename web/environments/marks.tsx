import { CloudOff } from 'lucide-react';
import type { DeploymentStatus } from '../../schemas/environments.ts';
import type { RuntimeWorkload, WorkloadHealth } from '../../schemas/kubernetes.ts';
import { Badge, Status, type StatusTone } from '../ui/badge.tsx';
import { humanize } from '../ui/format.ts';
import { RelativeTime } from '../ui/time.tsx';

/** Worst first. */
export const HEALTH_TONES: Record<WorkloadHealth, StatusTone> = {
  unhealthy: 'danger',
  degraded: 'warning',
  unknown: 'neutral',
  healthy: 'success',
  suspended: 'neutral',
};

export const STATUS_TONES: Record<DeploymentStatus, StatusTone> = {
  pending: 'neutral',
  in_progress: 'info',
  succeeded: 'success',
  failed: 'danger',
  rolled_back: 'warning',
};

export const toOptions = <Word extends string>(words: Record<Word, unknown>) =>
  (Object.keys(words) as Word[]).map((value) => ({ value, label: humanize(value) }));

export const NONE = <span className="text-faint">–</span>;

export function Version({ children, title }: { children: string; title?: string | null }) {
  return (
    <span
      title={title ?? children}
      className="inline-block max-w-44 min-w-13 truncate align-bottom tabular-nums"
    >
      {children}
    </span>
  );
}

export function StaleBadge({ since }: { since: string }) {
  return (
    <Badge tone="warning" icon={CloudOff}>
      Stale, last seen <RelativeTime at={since} />
    </Badge>
  );
}

/** What a stale cluster last said is shown without colour, since it may no longer be true. */
export function PlaceHealth({ place: { health, replicas, stale, observed_at } }: { place: RuntimeWorkload }) {
  return (
    <span className="inline-flex flex-wrap items-center gap-x-2">
      <Status tone={stale ? 'neutral' : HEALTH_TONES[health]}>
        {humanize(health)}
        {replicas && (
          <span title="Replicas that are ready" className="text-faint tabular-nums">
            {replicas.ready}/{replicas.desired}
          </span>
        )}
      </Status>
      {stale && <StaleBadge since={observed_at} />}
    </span>
  );
}

export const toWorkloadKey = ({ cluster, namespace, kind, name }: RuntimeWorkload) =>
  [cluster, namespace, kind, name].join('/');

export const toClusterPath = (name: string) => `/environments/clusters/${encodeURIComponent(name)}`;
