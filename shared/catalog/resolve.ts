import { SOURCE_TYPES, type Entity, type EntityDraft } from '../../schemas/entity.ts';
import type { EntityClaim } from './claim.ts';
import type { EntityRecord } from './record.ts';

/** The highest source that sets one of these sets all of it. */
export const WHOLE_FIELDS = [
  'title',
  'description',
  'type',
  'tier',
  'owner_ref',
  'lifecycle',
  'tags',
  'links',
  'relations',
] as const;
/** Each key of these goes to the highest source that sets it. */
export const KEYED_FIELDS = ['labels', 'annotations', 'scm', 'spec'] as const;

export const getSourceRank = ({ source }: Pick<EntityClaim, 'source'>): number =>
  SOURCE_TYPES.indexOf(source.type);

/** The claims that count, highest first. Of several files, only the first to claim the name does. */
export function listActiveClaims(claims: readonly EntityClaim[]): EntityClaim[] {
  const holder = claims.find(({ source }) => source.type === 'file');
  return claims
    .filter((claim) => claim.source.type !== 'file' || claim === holder)
    .sort((a, b) => getSourceRank(a) - getSourceRank(b));
}

export interface ResolvedClaims {
  /** Without large values. */
  draft: EntityDraft;
  /** The claim behind each field, such as `tier` or `spec.definition`. */
  setBy: Map<string, EntityClaim>;
  /** The `spec` keys whose values are kept apart, each with the claim that has it. */
  large: Map<string, EntityClaim>;
}

function mergeKeys(
  field: (typeof KEYED_FIELDS)[number],
  claims: EntityClaim[],
  { setBy, large }: Omit<ResolvedClaims, 'draft'>,
) {
  const entries: [string, unknown][] = [];
  for (const claim of claims) {
    const take = (key: string) => !setBy.has(`${field}.${key}`) && setBy.set(`${field}.${key}`, claim);
    for (const entry of Object.entries(claim.draft[field] ?? {})) if (take(entry[0])) entries.push(entry);
    if (field === 'spec')
      for (const key of Object.keys(claim.large ?? {})) if (take(key)) large.set(key, claim);
    for (const name of claim.cleared ?? [])
      if (name.startsWith(`${field}.`)) take(name.slice(field.length + 1));
  }
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** Merges claims by precedence. There must be at least one. */
export function resolveClaims(claims: readonly EntityClaim[]): ResolvedClaims {
  const active = listActiveClaims(claims);
  const [top] = active;
  if (!top) throw new Error('An entity cannot be resolved from no claims');
  const { kind, namespace, name } = top.draft;
  const found = { setBy: new Map([['name', top]]), large: new Map<string, EntityClaim>() };
  const fields: Record<string, unknown> = {};
  for (const field of WHOLE_FIELDS) {
    const claim = active.find(({ draft, cleared }) => draft[field] !== undefined || cleared?.includes(field));
    if (claim) found.setBy.set(field, claim);
    if (claim?.draft[field] !== undefined) fields[field] = claim.draft[field];
  }
  for (const field of KEYED_FIELDS) {
    const merged = mergeKeys(field, active, found);
    if (merged) fields[field] = merged;
  }
  const origin = active.find(({ draft }) => draft.origin)?.draft.origin;
  return { draft: { kind, namespace, name, ...fields, ...(origin && { origin }) }, ...found };
}

export function toEntity(record: EntityRecord, draft: EntityDraft): Entity {
  return {
    id: record.id,
    kind: draft.kind,
    namespace: draft.namespace,
    name: draft.name,
    title: draft.title ?? null,
    description: draft.description ?? null,
    type: draft.type ?? null,
    tier: draft.tier ?? null,
    owner_ref: draft.owner_ref ?? null,
    lifecycle: draft.lifecycle ?? null,
    tags: draft.tags ?? [],
    labels: draft.labels ?? {},
    annotations: draft.annotations ?? {},
    links: draft.links ?? [],
    scm: draft.scm ?? {},
    spec: draft.spec ?? {},
    inferred: record.claims.every(({ source }) => source.type === 'inferred'),
    version: record.version,
    created_at: record.created_at,
    updated_at: record.updated_at,
  };
}
