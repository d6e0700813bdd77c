import type { Workload } from '../../schemas/kubernetes.ts';
import { toWebUrl } from '../../shared/core/repository.ts';
import {
  getMapping,
  getMappings,
  getName,
  getNamespace,
  getStrings,
  getText,
  type KubeObject,
} from './objects.ts';

const FLUX_OWNERS = [
  { kind: 'HelmRelease', labels: 'helm.toolkit.fluxcd.io', sourceRef: 'spec.chart.spec.sourceRef' },
  { kind: 'Kustomization', labels: 'kustomize.toolkit.fluxcd.io', sourceRef: 'spec.sourceRef' },
];

const toId = (...parts: unknown[]) => parts.join('/');

/** A source with a `chart` is a Helm repository, and not Git. */
const findGitRemote = (application: KubeObject | undefined) =>
  [getMapping(application, 'spec.source'), ...getMappings(application, 'spec.sources')]
    .filter((source) => !getText(source, 'chart'))
    .map((source) => getText(source, 'repoURL'))
    .find(Boolean);

/** Tells from Argo CD's and Flux's own objects which Git repository a workload is deployed from. */
export class RepositoryFinder {
  private readonly flux = new Map<string, KubeObject>();
  /** By the names that Argo CD writes on what it manages: `name`, or `namespace_name`. */
  private readonly applications = new Map<string | undefined, KubeObject>();
  private readonly managers = new Map<string, KubeObject>();

  constructor(objects: readonly KubeObject[]) {
    for (const object of objects) {
      const apiVersion = getText(object, 'apiVersion') ?? '';
      if (apiVersion.includes('.toolkit.fluxcd.io/')) {
        this.flux.set(toId(object.kind, getNamespace(object), getName(object)), object);
      } else if (apiVersion.startsWith('argoproj.io/') && object.kind === 'Application') {
        this.applications
          .set(getName(object), object)
          .set(`${getNamespace(object)}_${getName(object)}`, object);
        if (managesAnotherCluster(object)) continue;
        for (const { kind, namespace, name } of getMappings(object, 'status.resources')) {
          this.managers.set(toId(kind, namespace, name), object);
        }
      }
    }
  }

  find(workload: KubeObject): Workload['repository'] {
    const remotes = [
      ['Argo CD', findGitRemote(this.findApplication(workload))],
      ['Flux', this.findFluxRemote(workload)],
    ] as const;
    return remotes.flatMap(([via, remote]) => {
      const url = remote && toWebUrl(remote);
      return url ? [{ url, via }] : [];
    })[0];
  }

  private findApplication(workload: KubeObject): KubeObject | undefined {
    const labels = getStrings(workload, 'metadata.labels');
    const tracked = getStrings(workload, 'metadata.annotations')['argocd.argoproj.io/tracking-id']?.split(
      ':',
    )[0];
    const findByName = (name: string | undefined) =>
      name === undefined ? undefined : this.applications.get(name);
    return (
      findByName(tracked) ??
      this.managers.get(toId(workload.kind, getNamespace(workload), getName(workload))) ??
      findByName(labels['argocd.argoproj.io/instance'] ?? labels['app.kubernetes.io/instance'])
    );
  }

  /** A release of a chart from a Helm repository is followed on to the Kustomization that applied it. */
  private findFluxRemote(workload: KubeObject): string | undefined {
    let managed = workload;
    for (const { kind, labels: prefix, sourceRef } of FLUX_OWNERS) {
      const labels = getStrings(managed, 'metadata.labels');
      const owner = this.flux.get(toId(kind, labels[`${prefix}/namespace`], labels[`${prefix}/name`]));
      if (!owner) continue;
      const source = getMapping(owner, sourceRef);
      const id = toId('GitRepository', source?.namespace ?? getNamespace(owner), source?.name);
      if (source?.kind === 'GitRepository') return getText(this.flux.get(id), 'spec.url');
      managed = owner;
    }
    return undefined;
  }
}

function managesAnotherCluster(application: KubeObject): boolean {
  const target =
    getText(application, 'spec.destination.server') ?? getText(application, 'spec.destination.name');
  return target !== undefined && target !== 'in-cluster' && !target.includes('kubernetes.default.svc');
}
