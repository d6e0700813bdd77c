import { WORKLOAD_KINDS, type ClusterSnapshot } from '../../schemas/kubernetes.ts';
import { isMapping } from '../../shared/core/values.ts';
import { scrubAnnotations } from '../../shared/kubernetes/scrub.ts';
import { getWorkloadState } from './health.ts';
import { getMappings, getName, getNamespace, getStrings, getText, type KubeObject } from './objects.ts';
import { RepositoryFinder } from './repositories.ts';

const MONITOR = 'shoehorn.dev/monitor';

export interface NamespaceFilter {
  namespace?: string[];
  excludeNamespace?: string[];
}

/** Other API groups reuse these kinds' names, as Volcano does with `Job`. */
const isWorkload = (object: KubeObject) =>
  WORKLOAD_KINDS.some((kind) => kind === object.kind) && !getText(object, 'apiVersion')?.includes('.');

function findCronJob(object: KubeObject): string | undefined {
  const owner = getMappings(object, 'metadata.ownerReferences').find(({ kind }) => kind === 'CronJob');
  return object.kind === 'Job' && owner ? `${getNamespace(object)}/${getText(owner, 'name')}` : undefined;
}

/** The main container's comes first: the one that the pod calls its default, or the workload's namesake. */
function listImages(object: KubeObject): string[] {
  const pod = object.kind === 'CronJob' ? 'spec.jobTemplate.spec.template' : 'spec.template';
  const main = getStrings(object, `${pod}.metadata.annotations`)['kubectl.kubernetes.io/default-container'];
  const isMain = ({ name }: KubeObject) => Number(name === (main ?? getName(object)));
  return getMappings(object, `${pod}.spec.containers`)
    .sort((a, b) => isMain(b) - isMain(a))
    .flatMap((container) => getText(container, 'image') ?? []);
}

function toNamespaceEntry(object: KubeObject): ClusterSnapshot['namespaces'] {
  const name = getName(object);
  const monitor = getStrings(object, 'metadata.annotations')[MONITOR];
  const labels = { ...getStrings(object, 'metadata.labels'), ...(monitor && { [MONITOR]: monitor }) };
  return name ? [{ name, labels }] : [];
}

/** All that is sent about a cluster. It is built field by field, so nothing else of a pod's spec can get into it. */
export function buildSnapshot(items: readonly unknown[], selection: NamespaceFilter) {
  const isSelected = (namespace: string) =>
    (selection.namespace?.includes(namespace) ?? true) && !selection.excludeNamespace?.includes(namespace);
  const objects = items.filter(isMapping);
  const repositories = new RepositoryFinder(objects);
  const jobs = new Map<string, KubeObject[]>();
  for (const object of objects) {
    const cronJob = findCronJob(object);
    if (cronJob) jobs.set(cronJob, [...(jobs.get(cronJob) ?? []), object]);
  }
  const workloads = items.flatMap((item) => {
    // The server reports it as malformed.
    if (!isMapping(item)) return [{}];
    const [kind, namespace, name] = [getText(item, 'kind'), getNamespace(item), getName(item)];
    if (!kind) return [{ namespace, name }];
    if (!isWorkload(item) || findCronJob(item) || !isSelected(namespace)) return [];
    return {
      ...{ kind, namespace, name },
      labels: getStrings(item, 'metadata.labels'),
      annotations: scrubAnnotations(getStrings(item, 'metadata.annotations')),
      images: listImages(item),
      ...getWorkloadState(item, jobs.get(`${namespace}/${name}`) ?? []),
      repository: repositories.find(item),
    };
  });
  const namespaces = objects.filter(({ kind }) => kind === 'Namespace').flatMap(toNamespaceEntry);
  return { namespaces: namespaces.filter(({ name }) => isSelected(name)), workloads };
}
