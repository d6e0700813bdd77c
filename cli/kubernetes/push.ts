import type { SnapshotReceipt } from '../../schemas/kubernetes.ts';
import { pluralize } from '../../shared/core/plural.ts';
import { connect, type ConnectionOptions } from '../client.ts';
import { print, sanitize, type OutputOptions } from '../output.ts';
import { readKubeObjects } from './files.ts';
import type { KubeconfigOptions } from './kubeconfig.ts';
import { buildSnapshot, type NamespaceFilter } from './snapshot.ts';

export interface PushOptions extends ConnectionOptions, OutputOptions, KubeconfigOptions, NamespaceFilter {
  cluster: string;
  file?: string[];
  environment?: string;
  teamLabel?: string;
  team?: Record<string, string>;
  partial?: boolean;
  allowEmpty?: boolean;
  observedAt?: string;
  dryRun?: boolean;
}

const OUTCOMES: Record<SnapshotReceipt['result'], string> = {
  accepted: 'The catalog is being updated.',
  unchanged: 'Nothing has changed.',
  superseded: 'The portal has a newer snapshot, so this one was not used.',
};

export const toSnapshotPath = (cluster: string): string =>
  `kubernetes/clusters/${encodeURIComponent(cluster)}/snapshots`;

async function takeSnapshot(options: PushOptions) {
  // Taken before the reading, so that a slow run cannot pass for newer than a quick one that began later.
  const observed_at = options.observedAt ?? new Date().toISOString();
  const { objects, unread } = options.file
    ? { objects: (await Promise.all(options.file.map(readKubeObjects))).flat(), unread: undefined }
    : await (await import('./live.ts')).fetchCluster(options);
  return {
    observed_at,
    environment: options.environment,
    partial: options.partial,
    allow_empty: options.allowEmpty,
    namespace_team_label: options.teamLabel,
    namespace_teams: options.team,
    unread,
    ...buildSnapshot(objects, options),
  };
}

export async function pushSnapshot(options: PushOptions): Promise<void> {
  if (options.dryRun) {
    const snapshot = await takeSnapshot(options);
    return print(options, snapshot, () => JSON.stringify(snapshot, null, 2));
  }
  const client = await connect(options);
  const snapshot = await takeSnapshot(options);
  const { data } = await client.post<{ data: SnapshotReceipt }>(toSnapshotPath(options.cluster), snapshot);
  for (const { workload, reason } of data.skipped) console.error(sanitize(`Skipped ${workload}: ${reason}`));
  const skipped = data.skipped_count > 0 ? `, and ${data.skipped_count} skipped` : '';
  const summary = `${data.cluster}: ${pluralize(data.workloads, 'workload')}${skipped}. ${OUTCOMES[data.result]}`;
  await print(options, data, () => summary);
}
