import type { EntityDraft } from '../../schemas/entity.ts';
import type { ClaimSource, OfferedClaim } from '../catalog/claim.ts';
import { KEYED_FIELDS, WHOLE_FIELDS } from '../catalog/resolve.ts';
import { parseRepositoryName } from '../core/repository.ts';
import { compact } from '../core/values.ts';
import type { Annotated } from './annotations.ts';
import { clusterScope } from './cluster-record.ts';
import { INFERRED_TYPES, type EntityIdentity } from './identity.ts';
import { placeIdOf, teamOfNamespace, type Place } from './place.ts';
import type { Ranking } from './ranking.ts';

/** One entity's places, with the one that speaks for it first. */
export interface Group {
  identity: EntityIdentity;
  places: [lead: Place, ...others: Place[]];
}

function labelEach(draft: EntityDraft, label: string): Record<string, string> {
  const whole = WHOLE_FIELDS.filter((field) => draft[field] !== undefined);
  const keyed = KEYED_FIELDS.flatMap((field) =>
    Object.keys(draft[field] ?? {}).map((key) => `${field}.${key}`),
  );
  return Object.fromEntries([...whole, ...keyed].map((field) => [field, label]));
}

const clusterSource = (
  type: ClaimSource['type'],
  lead: Place,
  labels: Record<string, string>,
): ClaimSource => ({
  type,
  provider: 'kubernetes',
  label: `cluster ${lead.cluster}`,
  path: placeIdOf(lead),
  parent_scope: clusterScope(lead.cluster),
  field_labels: labels,
});

function inferredClaim({ identity, places }: Group, name: string): OfferedClaim {
  const [lead] = places;
  const type = INFERRED_TYPES[lead.kind];
  const repository = places.find((place) => place.repository)?.repository;
  const draft = compact({
    ...identity,
    // A website that another source brought does not become a service by being a Deployment.
    type: type === identity.kind ? type : undefined,
    owner_ref: places.map(teamOfNamespace).find(Boolean),
    scm: repository && { url: repository.url, ...parseRepositoryName(new URL(repository.url).pathname) },
  });
  const labels = {
    ...labelEach(draft, repository?.via ?? ''),
    name,
    type: `inferred (Kind=${lead.kind})`,
    owner_ref: 'namespace',
  };
  return { draft, source: clusterSource('inferred', lead, labels) };
}

function annotationClaims({ identity, places }: Group, name: string, ranking: Ranking): OfferedClaim[] {
  const [lead] = places;
  // What staging says of its tier is no answer for production, even where production says nothing.
  const peers = places.filter((place) => ranking.typeOf(place) === ranking.typeOf(lead));
  const first = <Field extends keyof Annotated>(among: readonly Place[], field: Field) =>
    among.find(({ annotated }) => annotated[field] !== undefined)?.annotated[field];
  const slack_channel = first(peers, 'slack_channel');
  const fields = compact({
    owner_ref: first(places, 'owner_ref'),
    description: first(places, 'description'),
    type: first(places, 'type'),
    tags: first(places, 'tags'),
    tier: first(peers, 'tier'),
    lifecycle: first(peers, 'lifecycle'),
    spec: slack_channel ? { slack_channel } : undefined,
  });
  if (Object.keys(fields).length === 0) return [];
  const draft = { ...identity, ...fields };
  const source = clusterSource('annotation', lead, { ...labelEach(draft, 'annotation'), name });
  const owning = places.find(({ annotated }) => annotated.owner_ref !== undefined) ?? lead;
  return [{ draft, source: owning === lead ? source : { ...source, owner_path: placeIdOf(owning) } }];
}

/** What an entity's workloads say about it: by annotation, by entity file, and by inference. */
export function claimsOf(group: Group, ranking: Ranking): OfferedClaim[] {
  const { identity, places } = group;
  const manifest = places.find((place) => place.manifest)?.manifest;
  const name = manifest && places.every((place) => place.name !== identity.name) ? 'entityFile' : 'k8s';
  const claims = [...annotationClaims(group, name, ranking), inferredClaim(group, name)];
  if (!manifest) return claims;
  const draft = { ...manifest.draft, ...identity };
  const field_labels = { ...labelEach(draft, 'entityFile'), name };
  return [...claims, { draft, source: { ...manifest.source, field_labels } }];
}
