import {
  Workload,
  WorkloadIdentity,
  type ClusterSnapshot,
  type SkippedWorkload,
} from '../../../schemas/kubernetes.ts';
import { toWebUrl } from '../../core/repository.ts';
import { compact, getOwn, isMapping } from '../../core/values.ts';
import type { Context } from '../../platform/context.ts';
import { kubernetesLimits } from '../../platform/limits/kubernetes.ts';
import { listViolations } from '../../platform/validation.ts';
import { readAnnotations, wantsMonitoring, type WorkloadAnnotations } from './annotations.ts';

const LABEL_LENGTH = 255;
const NAMESPACE_LENGTH = 63;
const REASON_LENGTH = 300;

/** What is kept of a workload in a snapshot. */
export interface ObservedWorkload extends Omit<Workload, 'labels' | 'annotations'> {
  annotated: WorkloadAnnotations;
  /** Undefined when the snapshot does not list the namespace, in which case the stored labels are kept. */
  namespace_labels?: { team?: string; environment?: string };
  /** The team that a mapping gives its namespace. */
  mapped_team?: string;
}

/** A workload that exists but failed validation. What was last stored about it is kept. */
export type UnreadableWorkload = WorkloadIdentity & { unreadable: true };

export const toWorkloadPath = ({ namespace, kind, name }: WorkloadIdentity): string =>
  `${namespace}/${kind}/${name}`;

function describeItem(item: unknown, at: number): string {
  const parts = isMapping(item) ? [item.namespace, item.kind, item.name] : [];
  const isNamed = typeof parts[2] === 'string' && parts[2] !== '';
  const path = parts.filter((part) => typeof part === 'string').join('/');
  return isNamed ? path.slice(0, REASON_LENGTH) : `workloads[${at}]`;
}

const truncate = (text: string | undefined) => text?.trim().slice(0, LABEL_LENGTH).trim() || undefined;

/** Namespaces that say `monitor: false`, and those that said so before and are not listed now. */
export function listUnmonitored({ namespaces }: ClusterSnapshot, known: readonly string[] = []): string[] {
  const listed = new Set(namespaces.map(({ name }) => name));
  const declining = namespaces.filter(({ labels }) => wantsMonitoring({ labels }) === false);
  return [...declining.map(({ name }) => name), ...known.filter((name) => !listed.has(name))]
    .filter((name) => name.length <= NAMESPACE_LENGTH)
    .slice(0, kubernetesLimits.unmonitoredNamespaces);
}

function createObserver(
  { config: { kubernetes: settings } }: Context,
  snapshot: ClusterSnapshot,
  unmonitored: Set<string>,
) {
  const namespaces = new Map(snapshot.namespaces.map((namespace) => [namespace.name, namespace]));
  const teams = { ...settings.namespace_teams, ...snapshot.namespace_teams };
  const teamLabel = snapshot.namespace_team_label ?? settings.namespace_team_label;
  return (workload: Workload): ObservedWorkload | undefined => {
    const { kind, namespace, name, health, replicas, rollout, repository } = workload;
    const labels = namespaces.get(namespace)?.labels;
    if (!(wantsMonitoring(workload) ?? wantsMonitoring({ labels }) ?? !unmonitored.has(namespace)))
      return undefined;
    const url = repository && toWebUrl(repository.url);
    return compact({
      ...{ kind, namespace, name, health, replicas, rollout },
      images: workload.images.slice(0, kubernetesLimits.imagesPerWorkload),
      repository: url ? { url, via: repository.via } : undefined,
      annotated: readAnnotations(workload),
      namespace_labels: labels && {
        team: truncate(getOwn(labels, teamLabel)),
        environment: truncate(getOwn(labels, settings.namespace_environment_label)),
      },
      mapped_team: truncate(getOwn(teams, namespace)),
    });
  };
}

/** Validates each workload separately. `entries` are sorted, whatever the order of the snapshot. */
export function readWorkloads(ctx: Context, snapshot: ClusterSnapshot, unmonitored: readonly string[]) {
  const observe = createObserver(ctx, snapshot, new Set(unmonitored));
  const observations = new Map<string, ObservedWorkload>();
  const unreadable = new Map<string, UnreadableWorkload>();
  const skipped: SkippedWorkload[] = [];
  let hasNameless = false;
  for (const [at, item] of snapshot.workloads.entries()) {
    const skip = (reason: string) =>
      skipped.push({ workload: describeItem(item, at), reason: reason.slice(0, REASON_LENGTH) });
    const [fault] = listViolations(Workload, item, { subject: 'the workload' });
    const workload = item as Workload;
    if (fault) {
      skip(fault.keyword === 'pattern' ? `${fault.field} is not a valid Kubernetes name` : fault.message);
      if (listViolations(WorkloadIdentity, item).length > 0) hasNameless = true;
      else {
        const { kind, namespace, name } = workload;
        unreadable.set(toWorkloadPath(workload), { kind, namespace, name, unreadable: true });
      }
    } else if (observations.has(toWorkloadPath(workload))) skip('it is listed twice, and the first was used');
    else {
      const observed = observe(workload);
      if (observed) observations.set(toWorkloadPath(workload), observed);
    }
  }
  const entries = [
    ...new Map<string, ObservedWorkload | UnreadableWorkload>([...unreadable, ...observations]),
  ]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, entry]) => entry);
  // One without a name could be any workload, so none may be taken for gone.
  return { entries, count: observations.size, skipped, partial: snapshot.partial || hasNameless };
}
