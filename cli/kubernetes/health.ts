import type { Workload } from '../../schemas/kubernetes.ts';
import { getMapping, getMappings, getNumber, getText, isTrueAt, type KubeObject } from './objects.ts';

type State = Pick<Workload, 'health' | 'replicas' | 'rollout'>;

const findCondition = (object: KubeObject, type: string) =>
  getMappings(object, 'status.conditions').find((condition) => condition.type === type);

/** Kubernetes leaves out a count that is zero. */
const getCount = (object: KubeObject, field: string) => getNumber(object, `status.${field}`) ?? 0;

/** By the tests of `kubectl rollout status`. */
function isRolledOut(object: KubeObject, desired: number): boolean {
  const count = (field: string) => getCount(object, field);
  if (object.kind === 'DaemonSet')
    return count('updatedNumberScheduled') >= desired && count('numberAvailable') >= desired;
  const updated = count('updatedReplicas');
  if (object.kind !== 'StatefulSet')
    return updated >= desired && count('replicas') <= updated && count('availableReplicas') >= updated;
  const heldBack = getNumber(object, 'spec.updateStrategy.rollingUpdate.partition');
  if (count('readyReplicas') < desired || updated < desired - (heldBack ?? 0)) return false;
  return (
    heldBack !== undefined ||
    getText(object, 'status.updateRevision') === getText(object, 'status.currentRevision')
  );
}

function getRollout(object: KubeObject, desired: number): State['rollout'] {
  if (getCount(object, 'observedGeneration') < (getNumber(object, 'metadata.generation') ?? 0))
    return 'progressing';
  if (findCondition(object, 'Progressing')?.reason === 'ProgressDeadlineExceeded') return 'failed';
  // Its pods change only when somebody deletes them, so there is no rollout to wait for.
  if (getText(object, 'spec.updateStrategy.type') === 'OnDelete') return 'complete';
  return isRolledOut(object, desired) ? 'complete' : 'progressing';
}

function getReplicatedState(object: KubeObject): State {
  const isDaemon = object.kind === 'DaemonSet';
  const desired = isDaemon
    ? (getNumber(object, 'status.desiredNumberScheduled') ?? 0)
    : (getNumber(object, 'spec.replicas') ?? 1);
  const ready = getNumber(object, isDaemon ? 'status.numberReady' : 'status.readyReplicas') ?? 0;
  const health =
    desired === 0 ? 'suspended' : ready >= desired ? 'healthy' : ready > 0 ? 'degraded' : 'unhealthy';
  return { health, replicas: { ready, desired }, rollout: getRollout(object, desired) };
}

const hasEnded = (job: KubeObject | undefined, how: 'Complete' | 'Failed') =>
  job !== undefined && findCondition(job, how)?.status === 'True';

/** `jobs` are a CronJob's own, of which the last to have ended gives its health. */
export function getWorkloadState(object: KubeObject, jobs: readonly KubeObject[]): State {
  if (isTrueAt(object, 'spec.suspend')) return { health: 'suspended', rollout: 'complete' };
  if (!getMapping(object, 'status')) return { health: 'unknown', rollout: 'complete' };
  if (object.kind !== 'Job' && object.kind !== 'CronJob') return getReplicatedState(object);
  const getCreatedAt = (job: KubeObject) => getText(job, 'metadata.creationTimestamp') ?? '';
  const last = (object.kind === 'Job' ? [object] : jobs)
    .filter((job) => hasEnded(job, 'Complete') || hasEnded(job, 'Failed'))
    .sort((a, b) => getCreatedAt(a).localeCompare(getCreatedAt(b)))
    .at(-1);
  return { health: hasEnded(last, 'Failed') ? 'unhealthy' : 'healthy', rollout: 'complete' };
}
