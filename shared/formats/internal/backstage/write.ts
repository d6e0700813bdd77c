import { isDeepStrictEqual } from 'node:util';
import type { CatalogLink, EntityDraft } from '../../../../schemas/entity.ts';
import {
  BACKSTAGE_SCHEMAS,
  BACKSTAGE_VERSIONS,
  BackstageMetadata,
  TEMPLATE_VERSION,
} from '../../../../schemas/manifests/backstage.ts';
import { DEFAULT_NAMESPACE } from '../../../../schemas/vocabulary.ts';
import { compact, dropIfEmpty, isList, isMapping, omit, pick, type Mapping } from '../../../core/values.ts';
import { listViolations } from '../../../platform/validation.ts';
import { pruneTo } from '../../conform.ts';
import { parseLifecycle, toWebLinks } from '../../draft.ts';
import { listRelationFields, SAFE_ADDRESS, toCatalogKind } from './mapping.ts';
import { toValidAnnotations, toValidLabels, toValidName, toValidTags } from './names.ts';
import { toBackstageKind, toOwnerField, toRelationFields, type BackstageEntityKind } from './references.ts';

export interface BackstageEntity {
  apiVersion: string;
  kind: BackstageEntityKind;
  metadata: Mapping & { name: string; namespace?: string };
  spec: Mapping;
}

const UNKNOWN = 'unknown';
const TIER_LABEL = 'portico/tier';

/** What the Backstage reader set aside of a part of the document, to give it back as it was written. */
function getOriginalPart({ origin }: EntityDraft, part: 'metadata' | 'spec'): Mapping {
  const written = origin?.format === 'backstage' ? origin.extra?.[part] : undefined;
  return isMapping(written) ? written : {};
}

function toLinks({ links }: EntityDraft, written: unknown): unknown {
  if (!written || listViolations(BackstageMetadata.properties.links, written).length) return links;
  const inert = (written as CatalogLink[]).filter(({ url }) => SAFE_ADDRESS.test(url));
  return isDeepStrictEqual(compact(toWebLinks(inert)), links ?? []) ? inert : links;
}

function toMetadata(draft: EntityDraft): BackstageEntity['metadata'] {
  const written = getOriginalPart(draft, 'metadata');
  const name = toValidName('name', draft.name);
  const namespace = toValidName('namespace', draft.namespace);
  const labels = draft.tier ? { ...draft.labels, [TIER_LABEL]: draft.tier } : draft.labels;
  return pruneTo(BackstageMetadata, {
    name,
    namespace: namespace === DEFAULT_NAMESPACE && !written.namespace ? undefined : namespace,
    title: draft.title ?? (name === draft.name ? undefined : draft.name),
    description: draft.description,
    labels: labels && toValidLabels(labels),
    annotations: draft.annotations && toValidAnnotations(draft.annotations),
    tags: draft.tags && toValidTags(draft.tags),
    links: toLinks(draft, written.links),
    ...omit(written, Object.keys(omit(BackstageMetadata.properties, ['uid', 'etag']))),
  });
}

/** A Component's type decides which kind it is read back as. */
function toSpecType({ kind, type }: EntityDraft, listedAs: BackstageEntityKind): string | undefined {
  if (listedAs === 'Component') return toCatalogKind(listedAs, type) === kind ? type : kind;
  return listedAs === 'Resource' && kind !== 'resource' ? kind : type;
}

/** Steps, parameters and members of other formats mean something else to Backstage. */
function toSpecData(draft: EntityDraft, kind: BackstageEntityKind): Mapping {
  const data = omit(draft.spec ?? {}, [
    'type',
    'lifecycle',
    'owner',
    'definition_url',
    ...listRelationFields(kind).map(({ key }) => key),
  ]);
  if (draft.origin?.format === 'backstage') return data;
  if (kind === 'Template') return {};
  const profile =
    kind === 'Group' || kind === 'User'
      ? dropIfEmpty(compact({ displayName: draft.title, email: data.email }))
      : undefined;
  return { profile, ...data };
}

/** Members that other formats list in `spec`, as the relations that Backstage has for them. */
function withMembers(draft: EntityDraft): EntityDraft {
  const members = draft.kind === 'group' && isList(draft.spec?.members) ? draft.spec.members : [];
  const relations = members
    .map((member) => (isMapping(member) ? (member.email ?? member.name) : member))
    .filter((member) => typeof member === 'string')
    .map((member) => ({
      type: 'hasMember' as const,
      target: `user:${DEFAULT_NAMESPACE}/${member.split('@')[0]}`,
    }));
  return { ...draft, relations: [...(draft.relations ?? []), ...relations] };
}

function toSpec(draft: EntityDraft, kind: BackstageEntityKind): Mapping {
  const schema = BACKSTAGE_SCHEMAS[kind].properties.spec;
  const written = getOriginalPart(draft, 'spec');
  const keepsLifecycle =
    typeof written.lifecycle === 'string' && parseLifecycle(written.lifecycle) === draft.lifecycle;
  const spec: Mapping = pruneTo(schema, {
    type: toSpecType(draft, kind),
    lifecycle: keepsLifecycle ? written.lifecycle : draft.lifecycle,
    owner: toOwnerField(draft, written.owner),
    ...toRelationFields(withMembers(draft), kind, written),
    ...toSpecData(draft, kind),
  });
  const url = draft.spec?.definition_url;
  const fallbacks = {
    type: kind === 'Group' ? 'team' : draft.kind,
    lifecycle: UNKNOWN,
    owner: UNKNOWN,
    definition: typeof url === 'string' ? `# The definition is at ${url}` : '# No definition was given.',
    children: [],
    memberOf: [],
    steps: [],
  };
  return { ...spec, ...omit(pick(fallbacks, schema.required ?? []), Object.keys(spec)) };
}

/**
 * An entity that Backstage's validators accept. One that came from Backstage is given back as it was written; for any
 * other, names are made valid and what Backstage requires is filled in.
 */
export function toBackstageEntity(draft: EntityDraft): BackstageEntity {
  const kind = toBackstageKind(draft.kind);
  const version =
    BACKSTAGE_VERSIONS.find((each) => each === draft.origin?.api_version) ?? BACKSTAGE_VERSIONS[0];
  return {
    apiVersion: kind === 'Template' ? TEMPLATE_VERSION : version,
    kind,
    metadata: toMetadata(draft),
    spec: toSpec(draft, kind),
  };
}
