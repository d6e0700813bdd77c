import { Workload, WorkloadIdentity, type SkippedWorkload, type Snapshot } from '../../schemas/kubernetes.ts';
import { toWebUrl } from '../core/repository.ts';
import { compact, entryOf, isMapping } from '../core/values.ts';
import type { Context } from '../platform/context.ts';
import { kubernetesLimits } from '../platform/limits/kubernetes.ts';
import { violations } from '../platform/validation.ts';
import { readAnnotations, wantsMonitoring, type Annotated } from './annotations.ts';

const LABEL_LENGTH = 255;
const NAMESPACE_LENGTH = 63;
const REASON_LENGTH = 300;

/** What is kept of a workload in a snapshot. */
export interface Sighting extends Omit<Workload, 'labels' | 'annotations'> {
  annotated: Annotated;
  /** Undefined when the snapshot does not list the namespace, so that what was known of it stands. */
  namespace_labels?: { team?: string; environment?: string };
  /** The team that a mapping gives its namespace. */
  mapped_team?: string;
}

/** A workload that is there but could not be read. Its last good sighting stands. */
export type Unreadable = WorkloadIdentity & { unreadable: true };

export const workloadPath = ({ namespace, kind, name }: WorkloadIdentity): string =>
  `${namespace}/${kind}/${name}`;

function nameOf(item: unknown, at: number): string {
  const parts = isMapping(item) ? [item.namespace, item.kind, item.name] : [];
  const isNamed = typeof parts[2] === 'string' && parts[2] !== '';
  const path = parts.filter((part) => typeof part === 'string').join('/');
  return isNamed ? path.slice(0, REASON_LENGTH) : `workloads[${at}]`;
}

const short = (text: string | undefined) => text?.trim().slice(0, LABEL_LENGTH).trim() || undefined;

/** Those that say `monitor: false`, and those that said so before and are not listed now. */
export function unmonitoredNamespaces({ namespaces }: Snapshot, known: readonly string[] = []): string[] {
  const listed = new Set(namespaces.map(({ name }) => name));
  const declining = namespaces.filter(({ labels }) => wantsMonitoring({ labels }) === false);
  return [...declining.map(({ name }) => name), ...known.filter((name) => !listed.has(name))]
    .filter((name) => name.length <= NAMESPACE_LENGTH)
    .slice(0, kubernetesLimits.unmonitoredNamespaces);
}

function sighter(
  { config: { kubernetes: settings } }: Context,
  snapshot: Snapshot,
  unmonitored: Set<string>,
) {
  const namespaces = new Map(snapshot.namespaces.map((namespace) => [namespace.name, namespace]));
  const teams = { ...settings.namespace_teams, ...snapshot.namespace_teams };
  const teamLabel = snapshot.namespace_team_label ?? settings.namespace_team_label;
  return (workload: Workload): Sighting | undefined => {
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
        team: short(entryOf(labels, teamLabel)),
        environment: short(entryOf(labels, settings.namespace_environment_label)),
      },
      mapped_team: short(entryOf(teams, namespace)),
    });
  };
}

/** Judges each workload by itself. `entries` are in a fixed order, whatever the order of the snapshot. */
export function readWorkloads(ctx: Context, snapshot: Snapshot, unmonitored: readonly string[]) {
  const sight = sighter(ctx, snapshot, new Set(unmonitored));
  const sightings = new Map<string, Sighting>();
  const unreadable = new Map<string, Unreadable>();
  const skipped: SkippedWorkload[] = [];
  let hasNameless = false;
  for (const [at, item] of snapshot.workloads.entries()) {
    const skip = (reason: string) =>
      skipped.push({ workload: nameOf(item, at), reason: reason.slice(0, REASON_LENGTH) });
    const [fault] = violations(Workload, item, { subject: 'the workload' });
    const workload = item as Workload;
    if (fault) {
      skip(fault.keyword === 'pattern' ? `${fault.field} is not a valid Kubernetes name` : fault.message);
      if (violations(WorkloadIdentity, item).length > 0) hasNameless = true;
      else {
        const { kind, namespace, name } = workload;
        unreadable.set(workloadPath(workload), { kind, namespace, name, unreadable: true });
      }
    } else if (sightings.has(workloadPath(workload))) skip('it is listed twice, and the first was used');
    else {
      const sighting = sight(workload);
      if (sighting) sightings.set(workloadPath(workload), sighting);
    }
  }
  const entries = [...new Map<string, Sighting | Unreadable>([...unreadable, ...sightings])]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, entry]) => entry);
  // One without a name could be any workload, so none may be taken for gone.
  return { entries, count: sightings.size, skipped, partial: snapshot.partial || hasNameless };
}
