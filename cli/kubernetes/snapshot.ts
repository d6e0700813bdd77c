import { WORKLOAD_KINDS, type Snapshot } from '../../schemas/kubernetes.ts';
import { isMapping } from '../../shared/core/values.ts';
import { scrubAnnotations } from '../../shared/kubernetes/scrub.ts';
import { stateOf } from './health.ts';
import { mappingsAt, nameOf, namespaceOf, stringsAt, textAt, type KubeObject } from './objects.ts';
import { Repositories } from './repositories.ts';

const MONITOR = 'shoehorn.dev/monitor';

export interface Selection {
  namespace?: string[];
  excludeNamespace?: string[];
}

/** Other API groups reuse these kinds' names, as Volcano does with `Job`. */
const isWorkload = (object: KubeObject) =>
  WORKLOAD_KINDS.some((kind) => kind === object.kind) && !textAt(object, 'apiVersion')?.includes('.');

function cronJobOf(object: KubeObject): string | undefined {
  const owner = mappingsAt(object, 'metadata.ownerReferences').find(({ kind }) => kind === 'CronJob');
  return object.kind === 'Job' && owner ? `${namespaceOf(object)}/${textAt(owner, 'name')}` : undefined;
}

/** The main container's comes first: the one that the pod calls its default, or the workload's namesake. */
function imagesOf(object: KubeObject): string[] {
  const pod = object.kind === 'CronJob' ? 'spec.jobTemplate.spec.template' : 'spec.template';
  const main = stringsAt(object, `${pod}.metadata.annotations`)['kubectl.kubernetes.io/default-container'];
  const isMain = ({ name }: KubeObject) => Number(name === (main ?? nameOf(object)));
  return mappingsAt(object, `${pod}.spec.containers`)
    .sort((a, b) => isMain(b) - isMain(a))
    .flatMap((container) => textAt(container, 'image') ?? []);
}

function namespaceEntry(object: KubeObject): Snapshot['namespaces'] {
  const name = nameOf(object);
  const monitor = stringsAt(object, 'metadata.annotations')[MONITOR];
  const labels = { ...stringsAt(object, 'metadata.labels'), ...(monitor && { [MONITOR]: monitor }) };
  return name ? [{ name, labels }] : [];
}

/** All that is sent about a cluster. It is built field by field, so nothing else of a pod's spec can get into it. */
export function describeCluster(items: readonly unknown[], selection: Selection) {
  const isSelected = (namespace: string) =>
    (selection.namespace?.includes(namespace) ?? true) && !selection.excludeNamespace?.includes(namespace);
  const objects = items.filter(isMapping);
  const repositories = new Repositories(objects);
  const jobs = new Map<string, KubeObject[]>();
  for (const object of objects) {
    const cronJob = cronJobOf(object);
    if (cronJob) jobs.set(cronJob, [...(jobs.get(cronJob) ?? []), object]);
  }
  const workloads = items.flatMap((item) => {
    // The server reports it as malformed.
    if (!isMapping(item)) return [{}];
    const [kind, namespace, name] = [textAt(item, 'kind'), namespaceOf(item), nameOf(item)];
    if (!kind) return [{ namespace, name }];
    if (!isWorkload(item) || cronJobOf(item) || !isSelected(namespace)) return [];
    return {
      ...{ kind, namespace, name },
      labels: stringsAt(item, 'metadata.labels'),
      annotations: scrubAnnotations(stringsAt(item, 'metadata.annotations')),
      images: imagesOf(item),
      ...stateOf(item, jobs.get(`${namespace}/${name}`) ?? []),
      repository: repositories.of(item),
    };
  });
  const namespaces = objects.filter(({ kind }) => kind === 'Namespace').flatMap(namespaceEntry);
  return { namespaces: namespaces.filter(({ name }) => isSelected(name)), workloads };
}
