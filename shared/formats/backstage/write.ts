import { isDeepStrictEqual } from 'node:util';
import type { EntityDraft, Link } from '../../../schemas/entity.ts';
import {
  BACKSTAGE_SCHEMAS,
  BACKSTAGE_VERSIONS,
  BackstageMetadata,
  TEMPLATE_VERSION,
} from '../../../schemas/manifests/backstage.ts';
import { DEFAULT_NAMESPACE } from '../../../schemas/vocabulary.ts';
import { compact, isList, isMapping, omit, pick, unlessEmpty, type Mapping } from '../../core/values.ts';
import { violations } from '../../platform/validation.ts';
import { lifecycleOf, webLinks } from '../draft.ts';
import { pruneTo } from '../prune.ts';
import { catalogKindOf, INERT_ADDRESS, relationFieldsOf } from './mapping.ts';
import { lawfulAnnotations, lawfulLabels, lawfulName, lawfulTags } from './names.ts';
import { backstageKindOf, ownerField, relationFields, type ListedKind } from './references.ts';

export interface BackstageEntity {
  apiVersion: string;
  kind: ListedKind;
  metadata: Mapping & { name: string; namespace?: string };
  spec: Mapping;
}

const UNKNOWN = 'unknown';
const TIER_LABEL = 'portico/tier';

/** What the Backstage reader set aside of a part of the document, to give it back as it was written. */
function writtenPart({ origin }: EntityDraft, part: 'metadata' | 'spec'): Mapping {
  const written = origin?.format === 'backstage' ? origin.extra?.[part] : undefined;
  return isMapping(written) ? written : {};
}

function linksOf({ links }: EntityDraft, written: unknown): unknown {
  if (!written || violations(BackstageMetadata.properties.links, written).length) return links;
  const inert = (written as Link[]).filter(({ url }) => INERT_ADDRESS.test(url));
  return isDeepStrictEqual(compact(webLinks(inert)), links ?? []) ? inert : links;
}

function metadataOf(draft: EntityDraft): BackstageEntity['metadata'] {
  const written = writtenPart(draft, 'metadata');
  const name = lawfulName('name', draft.name);
  const namespace = lawfulName('namespace', draft.namespace);
  const labels = draft.tier ? { ...draft.labels, [TIER_LABEL]: draft.tier } : draft.labels;
  return pruneTo(BackstageMetadata, {
    name,
    namespace: namespace === DEFAULT_NAMESPACE && !written.namespace ? undefined : namespace,
    title: draft.title ?? (name === draft.name ? undefined : draft.name),
    description: draft.description,
    labels: labels && lawfulLabels(labels),
    annotations: draft.annotations && lawfulAnnotations(draft.annotations),
    tags: draft.tags && lawfulTags(draft.tags),
    links: linksOf(draft, written.links),
    ...omit(written, Object.keys(omit(BackstageMetadata.properties, ['uid', 'etag']))),
  });
}

/** A Component's type decides which kind it is read back as. */
function typeOf({ kind, type }: EntityDraft, listedAs: ListedKind): string | undefined {
  if (listedAs === 'Component') return catalogKindOf(listedAs, type) === kind ? type : kind;
  return listedAs === 'Resource' && kind !== 'resource' ? kind : type;
}

/** Steps, parameters and members of other formats mean something else to Backstage. */
function dataOf(draft: EntityDraft, kind: ListedKind): Mapping {
  const data = omit(draft.spec ?? {}, [
    'type',
    'lifecycle',
    'owner',
    'definition_url',
    ...relationFieldsOf(kind).map(({ key }) => key),
  ]);
  if (draft.origin?.format === 'backstage') return data;
  if (kind === 'Template') return {};
  const profile =
    kind === 'Group' || kind === 'User'
      ? unlessEmpty(compact({ displayName: draft.title, email: data.email }))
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

function specOf(draft: EntityDraft, kind: ListedKind): Mapping {
  const schema = BACKSTAGE_SCHEMAS[kind].properties.spec;
  const written = writtenPart(draft, 'spec');
  const keepsLifecycle =
    typeof written.lifecycle === 'string' && lifecycleOf(written.lifecycle) === draft.lifecycle;
  const spec: Mapping = pruneTo(schema, {
    type: typeOf(draft, kind),
    lifecycle: keepsLifecycle ? written.lifecycle : draft.lifecycle,
    owner: ownerField(draft, written.owner),
    ...relationFields(withMembers(draft), kind, written),
    ...dataOf(draft, kind),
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
 * An entity that Backstage's validators accept. One that came from Backstage is given back as it was
 * written; for any other, names are made lawful and what Backstage requires is filled in.
 */
export function toBackstageEntity(draft: EntityDraft): BackstageEntity {
  const kind = backstageKindOf(draft.kind);
  const version =
    BACKSTAGE_VERSIONS.find((each) => each === draft.origin?.api_version) ?? BACKSTAGE_VERSIONS[0];
  return {
    apiVersion: kind === 'Template' ? TEMPLATE_VERSION : version,
    kind,
    metadata: metadataOf(draft),
    spec: specOf(draft, kind),
  };
}
