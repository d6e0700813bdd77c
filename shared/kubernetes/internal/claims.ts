import type { EntityDraft } from '../../../schemas/entity.ts';
import type { ClaimSource, OfferedClaim } from '../../catalog/claim.ts';
import { KEYED_FIELDS, WHOLE_FIELDS } from '../../catalog/resolve.ts';
import { parseRepositoryName } from '../../core/repository.ts';
import { compact } from '../../core/values.ts';
import type { WorkloadAnnotations } from './annotations.ts';
import { toClusterScope } from './cluster-record.ts';
import { findKind, INFERRED_TYPES, type EntityIdentity } from './identity.ts';
import { findNamespaceTeam, toPlaceId, type WorkloadLocation } from './place.ts';
import type { WorkloadRanking } from './ranking.ts';

/** One entity's workloads, the highest ranked first. */
export interface WorkloadGroup {
  identity: EntityIdentity;
  places: [lead: WorkloadLocation, ...others: WorkloadLocation[]];
}

function labelEach(draft: EntityDraft, label: string): Record<string, string> {
  const whole = WHOLE_FIELDS.filter((field) => draft[field] !== undefined);
  const keyed = KEYED_FIELDS.flatMap((field) =>
    Object.keys(draft[field] ?? {}).map((key) => `${field}.${key}`),
  );
  return Object.fromEntries([...whole, ...keyed].map((field) => [field, label]));
}

const buildSource = (
  type: ClaimSource['type'],
  lead: WorkloadLocation,
  labels: Record<string, string>,
): ClaimSource => ({
  type,
  provider: 'kubernetes',
  label: `cluster ${lead.cluster}`,
  path: toPlaceId(lead),
  parent_scope: toClusterScope(lead.cluster),
  field_labels: labels,
});

function inferClaim({ identity, places }: WorkloadGroup, name: string): OfferedClaim {
  const [lead] = places;
  const type = INFERRED_TYPES[lead.kind];
  const repository = places.find((place) => place.repository)?.repository;
  const draft = compact({
    ...identity,
    // A website that another source brought does not become a service by being a Deployment.
    type: type === identity.kind ? type : undefined,
    owner_ref: places.map(findNamespaceTeam).find(Boolean),
    scm: repository && { url: repository.url, ...parseRepositoryName(new URL(repository.url).pathname) },
  });
  const labels = {
    ...labelEach(draft, repository?.via ?? ''),
    name,
    type: `inferred (Kind=${lead.kind})`,
    owner_ref: 'namespace',
  };
  return { draft, source: buildSource('inferred', lead, labels) };
}

function buildAnnotationClaims(
  { identity, places }: WorkloadGroup,
  name: string,
  ranking: WorkloadRanking,
): OfferedClaim[] {
  const [lead] = places;
  // Tier, lifecycle and channel come only from the lead's type of environment: staging's may differ.
  const peers = places.filter((place) => ranking.findType(place) === ranking.findType(lead));
  const findFirst = <Field extends keyof WorkloadAnnotations>(
    among: readonly WorkloadLocation[],
    field: Field,
  ) => among.find(({ annotated }) => annotated[field] !== undefined)?.annotated[field];
  const slack_channel = findFirst(peers, 'slack_channel');
  const fields = compact({
    owner_ref: findFirst(places, 'owner_ref'),
    description: findFirst(places, 'description'),
    type: findFirst(places, 'type'),
    tags: findFirst(places, 'tags'),
    tier: findFirst(peers, 'tier'),
    lifecycle: findFirst(peers, 'lifecycle'),
    spec: slack_channel ? { slack_channel } : undefined,
  });
  if (Object.keys(fields).length === 0) return [];
  const draft = { ...identity, ...fields };
  const source = buildSource('annotation', lead, { ...labelEach(draft, 'annotation'), name });
  const owning = places.find(({ annotated }) => annotated.owner_ref !== undefined) ?? lead;
  return [{ draft, source: owning === lead ? source : { ...source, owner_path: toPlaceId(owning) } }];
}

/** What an entity's workloads say about it: by annotation, by entity file, and by inference. */
export function buildClaims(group: WorkloadGroup, ranking: WorkloadRanking): OfferedClaim[] {
  const { identity, places } = group;
  const manifest = places.find((place) => place.manifest)?.manifest;
  const name = manifest && places.every((place) => place.name !== identity.name) ? 'entityFile' : 'k8s';
  const kind_path = findKind(places).path;
  const claims = [...buildAnnotationClaims(group, name, ranking), inferClaim(group, name)].map((claim) =>
    kind_path === claim.source.path ? claim : { ...claim, source: { ...claim.source, kind_path } },
  );
  if (!manifest) return claims;
  const draft = { ...manifest.draft, ...identity };
  const field_labels = { ...labelEach(draft, 'entityFile'), name };
  return [...claims, { draft, source: { ...manifest.source, field_labels } }];
}
