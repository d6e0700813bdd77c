import type { Workload } from '../../schemas/kubernetes.ts';
import { toWebUrl } from '../../shared/core/repository.ts';
import { mappingAt, mappingsAt, nameOf, namespaceOf, stringsAt, textAt, type KubeObject } from './objects.ts';

const FLUX_OWNERS = [
  { kind: 'HelmRelease', labels: 'helm.toolkit.fluxcd.io', sourceRef: 'spec.chart.spec.sourceRef' },
  { kind: 'Kustomization', labels: 'kustomize.toolkit.fluxcd.io', sourceRef: 'spec.sourceRef' },
];

const idOf = (...parts: unknown[]) => parts.join('/');

/** A source with a `chart` is a Helm repository, and not Git. */
const gitRemoteOf = (application: KubeObject | undefined) =>
  [mappingAt(application, 'spec.source'), ...mappingsAt(application, 'spec.sources')]
    .filter((source) => !textAt(source, 'chart'))
    .map((source) => textAt(source, 'repoURL'))
    .find(Boolean);

/** Tells from Argo CD's and Flux's own objects which Git repository a workload is deployed from. */
export class Repositories {
  private readonly flux = new Map<string, KubeObject>();
  /** By the names that Argo CD writes on what it manages: `name`, or `namespace_name`. */
  private readonly applications = new Map<string | undefined, KubeObject>();
  private readonly managers = new Map<string, KubeObject>();

  constructor(objects: readonly KubeObject[]) {
    for (const object of objects) {
      const apiVersion = textAt(object, 'apiVersion') ?? '';
      if (apiVersion.includes('.toolkit.fluxcd.io/')) {
        this.flux.set(idOf(object.kind, namespaceOf(object), nameOf(object)), object);
      } else if (apiVersion.startsWith('argoproj.io/') && object.kind === 'Application') {
        this.applications.set(nameOf(object), object).set(`${namespaceOf(object)}_${nameOf(object)}`, object);
        if (managesAnotherCluster(object)) continue;
        for (const { kind, namespace, name } of mappingsAt(object, 'status.resources')) {
          this.managers.set(idOf(kind, namespace, name), object);
        }
      }
    }
  }

  of(workload: KubeObject): Workload['repository'] {
    const remotes = [
      ['Argo CD', gitRemoteOf(this.applicationOf(workload))],
      ['Flux', this.fluxRemoteOf(workload)],
    ] as const;
    return remotes.flatMap(([via, remote]) => {
      const url = remote && toWebUrl(remote);
      return url ? [{ url, via }] : [];
    })[0];
  }

  private applicationOf(workload: KubeObject): KubeObject | undefined {
    const labels = stringsAt(workload, 'metadata.labels');
    const tracked = stringsAt(workload, 'metadata.annotations')['argocd.argoproj.io/tracking-id']?.split(
      ':',
    )[0];
    const named = (name: string | undefined) =>
      name === undefined ? undefined : this.applications.get(name);
    return (
      named(tracked) ??
      this.managers.get(idOf(workload.kind, namespaceOf(workload), nameOf(workload))) ??
      named(labels['argocd.argoproj.io/instance'] ?? labels['app.kubernetes.io/instance'])
    );
  }

  /** A release of a chart from a Helm repository is followed on to the Kustomization that applied it. */
  private fluxRemoteOf(workload: KubeObject): string | undefined {
    let managed = workload;
    for (const { kind, labels: prefix, sourceRef } of FLUX_OWNERS) {
      const labels = stringsAt(managed, 'metadata.labels');
      const owner = this.flux.get(idOf(kind, labels[`${prefix}/namespace`], labels[`${prefix}/name`]));
      if (!owner) continue;
      const source = mappingAt(owner, sourceRef);
      const id = idOf('GitRepository', source?.namespace ?? namespaceOf(owner), source?.name);
      if (source?.kind === 'GitRepository') return textAt(this.flux.get(id), 'spec.url');
      managed = owner;
    }
    return undefined;
  }
}

function managesAnotherCluster(application: KubeObject): boolean {
  const target =
    textAt(application, 'spec.destination.server') ?? textAt(application, 'spec.destination.name');
  return target !== undefined && target !== 'in-cluster' && !target.includes('kubernetes.default.svc');
}
