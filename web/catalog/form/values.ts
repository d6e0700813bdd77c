import { parse, stringify } from 'yaml';
import type { EntityDetail, RelationInput } from '../../../schemas/catalog-api.ts';
import type { CatalogLink } from '../../../schemas/entity.ts';
import { ApiError } from '../../app/api.ts';
import { isRecord } from '../../ui/format.ts';

export interface KeyValuePair {
  key: string;
  value: string;
}

/** Labels, annotations and spec hold only the keys that no higher-priority source locks. */
export interface EntityFormValues {
  title: string;
  description: string;
  owner_ref: string;
  type: string;
  lifecycle: string;
  tier: string;
  tags: string;
  links: CatalogLink[];
  relations: RelationInput[];
  labels: KeyValuePair[];
  annotations: KeyValuePair[];
  spec: string;
}

export const BLANK_VALUES: EntityFormValues = {
  title: '',
  description: '',
  owner_ref: '',
  type: '',
  lifecycle: '',
  tier: '',
  tags: '',
  links: [],
  relations: [],
  labels: [],
  annotations: [],
  spec: '',
};

type MapField = 'labels' | 'annotations' | 'spec';

export function splitByLock(detail: EntityDetail | undefined, field: MapField) {
  const entries = Object.entries(detail?.entity[field] ?? {});
  const isLocked = ([key]: [string, unknown]) => detail?.locked_fields[`${field}.${key}`] !== undefined;
  return { locked: entries.filter(isLocked), free: entries.filter((entry) => !isLocked(entry)) };
}

export function toFormValues(detail: EntityDetail): EntityFormValues {
  const { entity } = detail;
  const pairs = (field: MapField) =>
    splitByLock(detail, field).free.map(([key, value]) => ({ key, value: String(value) }));
  const spec = splitByLock(detail, 'spec').free;
  return {
    title: entity.title ?? '',
    description: entity.description ?? '',
    owner_ref: entity.owner_ref ?? '',
    type: entity.type ?? '',
    lifecycle: entity.lifecycle ?? '',
    tier: entity.tier ?? '',
    tags: entity.tags.join(', '),
    links: entity.links,
    relations: detail.relations
      .filter(({ direction, implied }) => direction === 'outgoing' && !implied)
      .map(({ type, target_ref, via, notes }) => ({ type, target_ref, via, notes })),
    labels: pairs('labels'),
    annotations: pairs('annotations'),
    spec: spec.length > 0 ? stringify(Object.fromEntries(spec)) : '',
  };
}

/** Shaped like the API's validation error, so that the form shows it in the same place. */
function invalidField(field: string, problem: string): ApiError {
  const message = `${field} ${problem}`;
  return new ApiError(400, { code: 'INVALID_REQUEST', message, details: [{ field, message }] });
}

function parseSpec(text: string): Record<string, unknown> {
  let spec: unknown;
  try {
    spec = parse(text) ?? {};
  } catch (error) {
    throw invalidField('spec', `is not valid YAML: ${String(error).replace(/^\w+: |:?\n.*/gs, '')}`);
  }
  if (!isRecord(spec)) throw invalidField('spec', 'must be a mapping of keys to values');
  return spec;
}

function parsePairs(field: MapField, pairs: KeyValuePair[]): Record<string, string> {
  const map = new Map<string, string>();
  for (const { key, value } of pairs.filter((pair) => pair.key || pair.value)) {
    if (!key.trim()) throw invalidField(field, `needs a key for “${value}”`);
    if (map.has(key.trim())) throw invalidField(field, `has the key “${key}” twice`);
    map.set(key.trim(), value);
  }
  return Object.fromEntries(map);
}

/** Includes only the edited fields. When editing an entity, an emptied field is sent as null to clear it. */
export function toRequestBody(
  { tags, links, relations, labels, annotations, spec, ...texts }: Partial<EntityFormValues>,
  detail?: EntityDetail,
) {
  const withLocked = <Value>(field: MapField, map: Record<string, Value>) => ({
    ...(Object.fromEntries(splitByLock(detail, field).locked) as typeof map),
    ...map,
  });
  return {
    ...Object.fromEntries(
      Object.entries(texts).map(([field, text]) => [field, text.trim() || (detail && null)]),
    ),
    tags: tags?.split(',').flatMap((tag) => tag.trim() || []),
    links: links?.filter(({ title, url }) => title || url),
    relations: relations?.filter(({ target_ref }) => target_ref),
    labels: labels && withLocked('labels', parsePairs('labels', labels)),
    annotations: annotations && withLocked('annotations', parsePairs('annotations', annotations)),
    spec: spec === undefined ? undefined : withLocked('spec', parseSpec(spec)),
  };
}
