import type { EntityFileStatus, WorkloadIdentity } from '../../../schemas/kubernetes.ts';
import type { OfferedClaim } from '../../catalog/claim.ts';
import { defineReplica } from '../../platform/replica/log.ts';
import type { MirrorView } from '../../platform/replica/mirror.ts';
import { defineCollection } from '../../platform/store/collection.ts';
import { toWorkloadPath, type ObservedWorkload } from './observed-workload.ts';

/** One workload in one cluster: a "place" in the API. Stored apart, so a change of health writes no entity. */
export interface WorkloadLocation extends ObservedWorkload {
  cluster: string;
  entity_id?: string;
  environment_id?: string;
  entity_file?: EntityFileStatus;
  /** What its entity file last said, which is kept while the file cannot be read. */
  manifest?: OfferedClaim;
  /** The deployment that stays in progress until this workload's rollout ends. */
  deployment_id?: string;
}

export const toPlaceId = (place: WorkloadIdentity & { cluster: string }): string =>
  `${place.cluster}/${toWorkloadPath(place)}`;

export const findNamespaceTeam = ({ namespace_labels, mapped_team }: ObservedWorkload): string | undefined =>
  namespace_labels?.team ?? mapped_team;

/** The main image's tag, or else the start of its digest. */
export function findImageVersion({ images: [image] }: ObservedWorkload): string | undefined {
  if (!image) return undefined;
  const [name = '', digest] = image.split('@');
  return /:([^:/]{1,255})$/.exec(name)?.[1] ?? digest?.slice(0, 'sha256:'.length + 12) ?? 'latest';
}

export const placeRecords = defineCollection<WorkloadLocation>()({ name: 'kubernetes_places' });

export const placeReplica = defineReplica<WorkloadLocation>({
  name: 'kubernetes-places',
  shards: 4,
  async *scanSource({ store }) {
    for await (const place of store.scan(placeRecords)) yield [toPlaceId(place), place];
  },
});

export class PlacesByEntity implements MirrorView<WorkloadLocation> {
  private readonly places = new Map<string, Map<string, WorkloadLocation>>();

  apply(id: string, place: WorkloadLocation | undefined, previous: WorkloadLocation | undefined): void {
    if (previous?.entity_id) {
      const held = this.places.get(previous.entity_id);
      if (held?.delete(id) && held.size === 0) this.places.delete(previous.entity_id);
    }
    if (!place?.entity_id) return;
    this.places.set(
      place.entity_id,
      (this.places.get(place.entity_id) ?? new Map<string, WorkloadLocation>()).set(id, place),
    );
  }

  has(entityId: string): boolean {
    return this.places.has(entityId);
  }

  list(entityId: string): WorkloadLocation[] {
    return [...(this.places.get(entityId)?.values() ?? [])];
  }
}
