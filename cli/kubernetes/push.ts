import type { SnapshotReceipt } from '../../schemas/kubernetes.ts';
import { plural } from '../../shared/core/plural.ts';
import { connect, type ConnectionOptions } from '../client.ts';
import { plain, print, type OutputOptions } from '../output.ts';
import { readObjects } from './files.ts';
import type { AccessOptions } from './kubeconfig.ts';
import { describeCluster, type Selection } from './snapshot.ts';

export interface PushOptions extends ConnectionOptions, OutputOptions, AccessOptions, Selection {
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

export const snapshotPath = (cluster: string): string =>
  `kubernetes/clusters/${encodeURIComponent(cluster)}/snapshots`;

async function takeSnapshot(options: PushOptions) {
  // Taken before the reading, so that a slow run cannot pass for newer than a quick one that began later.
  const observed_at = options.observedAt ?? new Date().toISOString();
  const { objects, unread } = options.file
    ? { objects: (await Promise.all(options.file.map(readObjects))).flat(), unread: undefined }
    : await (await import('./live.ts')).readCluster(options);
  return {
    observed_at,
    environment: options.environment,
    partial: options.partial,
    allow_empty: options.allowEmpty,
    namespace_team_label: options.teamLabel,
    namespace_teams: options.team,
    unread,
    ...describeCluster(objects, options),
  };
}

export async function push(options: PushOptions): Promise<void> {
  if (options.dryRun) {
    const snapshot = await takeSnapshot(options);
    return print(options, snapshot, () => JSON.stringify(snapshot, null, 2));
  }
  const client = await connect(options);
  const snapshot = await takeSnapshot(options);
  const { data } = await client.post<{ data: SnapshotReceipt }>(snapshotPath(options.cluster), snapshot);
  for (const { workload, reason } of data.skipped) console.error(plain(`Skipped ${workload}: ${reason}`));
  const skipped = data.skipped_count > 0 ? `, and ${data.skipped_count} skipped` : '';
  const summary = `${data.cluster}: ${plural(data.workloads, 'workload')}${skipped}. ${OUTCOMES[data.result]}`;
  await print(options, data, () => summary);
}
