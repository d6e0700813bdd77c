import type { DeclaredRelation } from '../../../schemas/entity.ts';
import {
  GANTRY_KINDS,
  GANTRY_SCHEMAS,
  GantryEnvelope,
  type GantryKind,
} from '../../../schemas/manifests/gantry.ts';
import { DEFAULT_NAMESPACE, KIND_GROUPS, type Kind, type RelationType } from '../../../schemas/vocabulary.ts';
import { compact, dropIfEmpty, getValueAt, isMapping, omit, pick, type Mapping } from '../../core/values.ts';
import { isHttpUrl } from '../../platform/validation.ts';
import { matchWord } from '../conform.ts';
import { readLifecycle, reportUnknownKind, toRelation, toWebLinks, type PartialDraft } from '../draft.ts';
import type { ManifestReading } from '../reading.ts';

const CATALOG_KINDS: Record<GantryKind, Kind> = {
  Service: 'service',
  API: 'api',
  Infrastructure: 'resource',
  Team: 'group',
  Environment: 'resource',
  Documentation: 'component',
  Action: 'template',
  Flow: 'component',
};
/** The catalog has no kind of their own for these, so their word becomes the type. */
const KINDS_AS_TYPES = ['Environment', 'Documentation', 'Action', 'Flow'];

const RELATION_FIELDS: Record<string, { type: RelationType; kind?: string }> = {
  system: { type: 'partOf', kind: 'system' },
  dependsOn: { type: 'dependsOn' },
  providesApis: { type: 'providesApi', kind: 'api' },
  consumesApis: { type: 'consumesApi', kind: 'api' },
  deployedIn: { type: 'deployedTo' },
  associatedEntity: { type: 'relatedTo' },
  relatedTo: { type: 'relatedTo' },
};
const MAPPED_KEYS = [
  ...Object.keys(RELATION_FIELDS),
  'lifecycle',
  'owner',
  'links',
  'repoUrl',
  'slackChannel',
];

const toText = (value: unknown) => (typeof value === 'string' && value ? value : undefined);

function readRelations(spec: Mapping, namespace: string): DeclaredRelation[] {
  return Object.entries(RELATION_FIELDS).flatMap(([key, { type, kind }]) =>
    [spec[key]].flat().flatMap((reference) => {
      const target = isMapping(reference) ? reference : { name: reference };
      const name = toText(target.name);
      const defaults = {
        kind: toText(target.kind) ?? kind,
        namespace: toText(target.namespace) ?? namespace,
      };
      return name ? [toRelation(type, name, defaults)] : [];
    }),
  );
}

function toKind(known: GantryKind | undefined, type = ''): Kind {
  if (known === 'Infrastructure') return matchWord(type, KIND_GROUPS.infra) ?? 'resource';
  return known ? CATALOG_KINDS[known] : 'component';
}

export function readGantry(reading: ManifestReading): PartialDraft {
  const word = reading.getWritten(['kind']);
  const known = word ? matchWord(word, GANTRY_KINDS) : undefined;
  if (word && !known) reportUnknownKind(reading, word, GANTRY_KINDS);
  if (getValueAt(reading.value, ['spec', 'connectionString'])) {
    const remedy = 'Keep it in a secret manager, and change any password that it holds.';
    reading.warn(['spec', 'connectionString'], 'is not imported, because it may hold a secret', remedy);
  }
  const schema = known ? (GANTRY_SCHEMAS[known] as unknown as typeof GantryEnvelope) : GantryEnvelope;
  const { apiVersion, metadata = {}, spec = {} } = reading.check(schema);
  if (!word) return {};

  const { owner, slackChannel, definition, url }: Mapping = spec;
  const namespace = metadata.namespace ?? DEFAULT_NAMESPACE;
  const wordIsType = !known || KINDS_AS_TYPES.includes(known);
  const data = omit(spec, [...MAPPED_KEYS, 'connectionString', ...(wordIsType ? [] : ['type'])]);
  const isRemote = typeof definition === 'string' && isHttpUrl(definition);
  const links = toWebLinks([
    ...(spec.links ?? []).filter(Boolean),
    { title: 'Documentation', url: toText(url) },
  ]);
  return {
    kind: toKind(known, spec.type),
    namespace,
    ...pick(metadata, ['name', 'title', 'description', 'tags', 'labels', 'annotations']),
    type: wordIsType ? word.toLowerCase() : spec.type,
    lifecycle: readLifecycle(reading, ['spec', 'lifecycle']),
    owner_ref: toText(metadata.owner) ?? toText(owner),
    links: dropIfEmpty(links),
    scm: spec.repoUrl ? { url: spec.repoUrl } : undefined,
    spec: dropIfEmpty(
      compact({
        ...data,
        slack_channel: slackChannel,
        ...(isRemote && { definition: undefined, definition_url: definition }),
      }),
    ),
    relations: dropIfEmpty(readRelations(spec, namespace)),
    origin: { format: 'gantry', api_version: apiVersion, kind: known ?? word },
  };
}
