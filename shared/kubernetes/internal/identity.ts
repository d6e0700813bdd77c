import type { EntityDraft } from '../../../schemas/entity.ts';
import type { WorkloadKind } from '../../../schemas/kubernetes.ts';
import { DEFAULT_NAMESPACE, KIND_GROUPS, type Kind } from '../../../schemas/vocabulary.ts';
import { API_SCOPE } from '../../catalog/claim.ts';
import type { Catalog } from '../../catalog/entity-index.ts';
import type { EntityRow } from '../../catalog/rows.ts';
import { foldCase, toEntityKey } from '../../core/reference.ts';
import { parseShoehornType } from '../../formats/shoehorn.ts';
import { isEntityName } from '../../platform/validation.ts';
import { BACKSTAGE_ID } from './annotations.ts';
import { KUBERNETES_SCOPE } from './entity-file-record.ts';
import { toPlaceId, type WorkloadLocation } from './place.ts';

export const INFERRED_TYPES: Record<WorkloadKind, Kind> = {
  Deployment: 'service',
  StatefulSet: 'service',
  DaemonSet: 'resource',
  CronJob: 'service',
  Job: 'service',
};

/** What a workload can be, likeliest first. */
const RUNNABLE: readonly Kind[] = [
  'service',
  'website',
  'component',
  'resource',
  ...KIND_GROUPS.infra,
  ...KIND_GROUPS.data,
  'library',
  'api',
];

export type EntityIdentity = Pick<EntityDraft, 'kind' | 'namespace' | 'name'>;

/** Outside Shoehorn's format, an API is a definition that a service provides, and not something that runs. */
const canRun = ({ entity, origin }: EntityRow) =>
  RUNNABLE.includes(entity.kind) && (entity.kind !== 'api' || origin?.format === 'shoehorn');

/** Whether a source other than a cluster brought the entity. An edit through the API does not count. */
const isFromElsewhere = ({ sources, created_by }: EntityRow) =>
  created_by !== undefined ||
  sources.every(({ scope }) => scope !== KUBERNETES_SCOPE) ||
  sources.some(({ scope }) => scope !== KUBERNETES_SCOPE && scope !== API_SCOPE);

/** The kind that the places say, in order of precedence, and the workload or entity file that says it. */
export function findKind(places: readonly WorkloadLocation[]): { kind: Kind; path?: string } {
  const annotated = places.flatMap((place) => {
    const { type } = place.annotated;
    return type ? { kind: parseShoehornType(type), path: toPlaceId(place) } : [];
  });
  const filed = places.flatMap(({ manifest }) => {
    const isUntyped = manifest?.draft.origin?.format === 'shoehorn' && !manifest.draft.type;
    return manifest && !isUntyped ? { kind: manifest.draft.kind, path: manifest.source.path } : [];
  });
  const inferred = places.map((place) => ({ kind: INFERRED_TYPES[place.kind], path: toPlaceId(place) }));
  // A workload cannot make itself a team or a person.
  return (
    [...annotated, ...filed, ...inferred].find(({ kind }) => RUNNABLE.includes(kind)) ?? { kind: 'service' }
  );
}

const inferKind = (places: readonly WorkloadLocation[]): Kind => findKind(places).kind;

/** Works out which entity each workload is. */
export class WorkloadMatcher {
  private byBackstageId: Map<string | undefined, EntityRow> | undefined;

  constructor(private readonly catalog: Catalog) {}

  /** Workloads with the same key are one entity. */
  getGroupKey(place: WorkloadLocation): string {
    const row = this.find(place, inferKind([place]));
    const { namespace, name } = row?.entity ?? this.getName(place);
    return row ? toEntityKey(row.entity) : foldCase(`${namespace}/${name}`);
  }

  /** The identity of a matching entity from another source, or else a new one. `lead` is first of `places`. */
  identify(lead: WorkloadLocation, places: readonly WorkloadLocation[]): EntityIdentity {
    const { kind, namespace, name } = this.find(lead, inferKind([lead]))?.entity ?? {
      kind: inferKind(places),
      ...this.getName(lead),
    };
    return { kind, namespace, name };
  }

  /** The repository of the catalog entity that matches the workload, ignoring its entity file. */
  findRepositoryUrl(place: WorkloadLocation): string | undefined {
    const unenriched = { ...place, manifest: undefined };
    return this.find(unenriched, inferKind([unenriched]))?.entity.scm.url;
  }

  private getName({ manifest, annotated: { backstage_id: id }, name }: WorkloadLocation) {
    const isName = id !== undefined && id.length <= 255 && isEntityName(id);
    return {
      namespace: manifest?.draft.namespace ?? DEFAULT_NAMESPACE,
      name: manifest?.draft.name ?? (isName ? id : name),
    };
  }

  private find(place: WorkloadLocation, kind: Kind): EntityRow | undefined {
    const labelled = place.manifest ? undefined : this.findByBackstageId(place.annotated.backstage_id);
    if (labelled) return labelled;
    const { namespace, name } = this.getName(place);
    const rank = ({ entity }: EntityRow) => (entity.kind === kind ? -1 : RUNNABLE.indexOf(entity.kind));
    return (place.manifest ? [namespace] : [place.namespace, namespace]).flatMap((each) =>
      this.catalog
        .listByName({ namespace: each, name })
        .filter((row) => canRun(row) && isFromElsewhere(row))
        .sort((a, b) => rank(a) - rank(b)),
    )[0];
  }

  private findByBackstageId(id: string | undefined): EntityRow | undefined {
    if (id === undefined) return undefined;
    this.byBackstageId ??= new Map(
      this.catalog
        .rows()
        .filter((row) => row.entity.annotations[BACKSTAGE_ID] && canRun(row) && isFromElsewhere(row))
        .reverse()
        .map((row) => [row.entity.annotations[BACKSTAGE_ID], row]),
    );
    return this.byBackstageId.get(id);
  }
}
