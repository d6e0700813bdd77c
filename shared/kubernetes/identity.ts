import type { EntityDraft } from '../../schemas/entity.ts';
import type { WorkloadKind } from '../../schemas/kubernetes.ts';
import { DEFAULT_NAMESPACE, KIND_GROUPS, type Kind } from '../../schemas/vocabulary.ts';
import { API_SCOPE } from '../catalog/claim.ts';
import type { Catalog } from '../catalog/entity-index.ts';
import type { EntityRow } from '../catalog/rows.ts';
import { fold, keyOf } from '../core/reference.ts';
import { shoehornKindOf } from '../formats/shoehorn/read.ts';
import { isEntityName } from '../platform/validation.ts';
import { BACKSTAGE_ID } from './annotations.ts';
import { KUBERNETES_SCOPE } from './entity-file-record.ts';
import type { Place } from './place.ts';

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

/** An edit to an entity that a cluster brought does not make it somebody else's. */
const isFromElsewhere = ({ sources, created_by }: EntityRow) =>
  created_by !== undefined ||
  sources.every(({ scope }) => scope !== KUBERNETES_SCOPE) ||
  sources.some(({ scope }) => scope !== KUBERNETES_SCOPE && scope !== API_SCOPE);

/** The kind that the places say, in order of precedence. */
function kindOf(places: readonly Place[]): Kind {
  const annotated = places.flatMap(({ annotated: { type } }) => (type ? shoehornKindOf(type) : []));
  const filed = places.flatMap(({ manifest }) => {
    const isUntyped = manifest?.draft.origin?.format === 'shoehorn' && !manifest.draft.type;
    return manifest && !isUntyped ? manifest.draft.kind : [];
  });
  const inferred = places.map(({ kind }) => INFERRED_TYPES[kind]);
  // A workload cannot make itself a team or a person.
  return [...annotated, ...filed, ...inferred].find((kind) => RUNNABLE.includes(kind)) ?? 'service';
}

/** Works out which entity each workload is. */
export class Identities {
  private byBackstageId: Map<string | undefined, EntityRow> | undefined;

  constructor(private readonly catalog: Catalog) {}

  /** Places with the same value are one entity. */
  groupOf(place: Place): string {
    const row = this.find(place, kindOf([place]));
    const { namespace, name } = row?.entity ?? this.nameOf(place);
    return row ? keyOf(row.entity) : fold(`${namespace}/${name}`);
  }

  /** That of the entity which another source brought, if there is one. `places` are one group, `lead` its first. */
  identify(lead: Place, places: readonly Place[]): EntityIdentity {
    const { kind, namespace, name } = this.find(lead, kindOf([lead]))?.entity ?? {
      kind: kindOf(places),
      ...this.nameOf(lead),
    };
    return { kind, namespace, name };
  }

  /** The repository of the workload's namesake in the catalog. It does not depend on the entity file. */
  knownRepositoryOf(place: Place): string | undefined {
    const unenriched = { ...place, manifest: undefined };
    return this.find(unenriched, kindOf([unenriched]))?.entity.scm.url;
  }

  private nameOf({ manifest, annotated: { backstage_id: id }, name }: Place) {
    const isName = id !== undefined && id.length <= 255 && isEntityName(id);
    return {
      namespace: manifest?.draft.namespace ?? DEFAULT_NAMESPACE,
      name: manifest?.draft.name ?? (isName ? id : name),
    };
  }

  private find(place: Place, kind: Kind): EntityRow | undefined {
    const labelled = place.manifest ? undefined : this.withBackstageId(place.annotated.backstage_id);
    if (labelled) return labelled;
    const { namespace, name } = this.nameOf(place);
    const rank = ({ entity }: EntityRow) => (entity.kind === kind ? -1 : RUNNABLE.indexOf(entity.kind));
    return (place.manifest ? [namespace] : [place.namespace, namespace]).flatMap((each) =>
      this.catalog
        .named({ namespace: each, name })
        .filter((row) => canRun(row) && isFromElsewhere(row))
        .sort((a, b) => rank(a) - rank(b)),
    )[0];
  }

  private withBackstageId(id: string | undefined): EntityRow | undefined {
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
