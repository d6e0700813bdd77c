import { isDeepStrictEqual } from 'node:util';
import type { Static } from '@sinclair/typebox';
import {
  BACKSTAGE_KINDS,
  BACKSTAGE_PATTERNS,
  BACKSTAGE_SCHEMAS,
  BackstageEnvelope,
  type BackstageKind,
  type BackstageMetadata,
} from '../../../../schemas/manifests/backstage.ts';
import { DEFAULT_NAMESPACE } from '../../../../schemas/vocabulary.ts';
import { parseReference } from '../../../core/reference.ts';
import { compact, dropIfEmpty, isList, omit, pick, type Mapping } from '../../../core/values.ts';
import { isHttpUrl } from '../../../platform/validation.ts';
import { matchWord } from '../../conform.ts';
import { readLifecycle, reportUnknownKind, toRelation, toWebLinks, type PartialDraft } from '../../draft.ts';
import { resolveInRepository } from '../../paths.ts';
import { quoteText, type CheckedValue, type ManifestReading } from '../../reading.ts';
import { resolvePlaceholders } from '../placeholders.ts';
import {
  listRelationFields,
  parseBackstageOwner,
  SAFE_ADDRESS,
  toCatalogKind,
  type RelationField,
} from './mapping.ts';

type Metadata = CheckedValue<Static<typeof BackstageMetadata>>;

const KEY = new RegExp(BACKSTAGE_PATTERNS.key);
const MODELLED_METADATA = ['name', 'title', 'description', 'labels', 'annotations', 'tags', 'links'];

function checkKeys(reading: ManifestReading, metadata: Metadata): void {
  for (const field of ['labels', 'annotations'] as const) {
    for (const key of Object.keys(metadata[field] ?? {}).filter((each) => !KEY.test(each))) {
      const remedy = 'Write the key as name or example.com/name, with at most 63 characters in the name.';
      reading.error(['metadata', field, key], 'is not a valid key', remedy);
    }
  }
}

/** Also gives the links as written, when the catalog's form of them is not the same. */
function readLinks(reading: ManifestReading, written: Metadata['links']) {
  written?.forEach(({ url }, index) => {
    if (!url || isHttpUrl(url)) return;
    const problem = 'is not shown as a link, because it does not start with http:// or https://';
    reading.warn(['metadata', 'links', index, 'url'], problem);
  });
  const links = written && compact(toWebLinks(written));
  const inert = written?.filter(({ url }) => url && SAFE_ADDRESS.test(url));
  return { links, asWritten: isDeepStrictEqual(links, inert) ? undefined : inert };
}

function readRelations(reading: ManifestReading, spec: Mapping, fields: RelationField[], namespace: string) {
  return fields.flatMap(({ key, type, kind }) => {
    const value = spec[key];
    return (isList(value) ? value : [value]).flatMap((written, index) => {
      if (typeof written !== 'string') return [];
      if (!parseReference(written, { kind }).kind) {
        const remedy = `Write component:${written} or resource:${written}.`;
        reading.error(['spec', key, index], `must name the kind of ${quoteText(written)}`, remedy);
      }
      return [toRelation(type, written, { kind, namespace })];
    });
  });
}

function readLocation(reading: ManifestReading): void {
  const { spec = {} } = reading.check(BACKSTAGE_SCHEMAS.Location);
  const follow = (target: string, path: (string | number)[]) => {
    const pattern = resolveInRepository(target, reading.options);
    if (pattern)
      reading.locations.push({
        pattern,
        optional: spec.presence === 'optional',
        line: reading.getLine(path),
      });
    else {
      const remedy = 'Another repository needs no Location: it is read when its organization is crawled.';
      reading.warn(path, `is not followed, because ${quoteText(target)} is outside this repository`, remedy);
    }
  };
  if (spec.target) follow(spec.target, ['spec', 'target']);
  spec.targets?.forEach((target, index) => follow(target, ['spec', 'targets', index]));
}

export async function readBackstage(reading: ManifestReading): Promise<PartialDraft | 'no-entity'> {
  await resolvePlaceholders(reading);
  const word = reading.getWritten(['kind']);
  const known: BackstageKind | undefined = word ? matchWord(word, BACKSTAGE_KINDS) : undefined;
  if (known === 'Location') {
    readLocation(reading);
    return 'no-entity';
  }
  if (word && !known) reportUnknownKind(reading, word, BACKSTAGE_KINDS);

  const schema = known
    ? (BACKSTAGE_SCHEMAS[known] as unknown as typeof BackstageEnvelope)
    : BackstageEnvelope;
  const { metadata = {}, spec = {} } = reading.check(schema);
  checkKeys(reading, metadata);
  const namespace = metadata.namespace ?? DEFAULT_NAMESPACE;
  const [type, owner] = [spec.type, spec.owner].map((value) =>
    typeof value === 'string' ? value : undefined,
  );
  const lifecycle = readLifecycle(reading, ['spec', 'lifecycle']);
  const ownerRef = owner && parseBackstageOwner(owner, namespace);
  const fields = listRelationFields(known ?? 'Component');
  const relationKeys = fields.map(({ key }) => key);
  const { links, asWritten } = readLinks(reading, metadata.links);

  const extraMetadata = {
    ...omit(metadata, MODELLED_METADATA),
    namespace: metadata.namespace === DEFAULT_NAMESPACE ? DEFAULT_NAMESPACE : undefined,
    links: asWritten,
  };
  const extraSpec = {
    ...pick(spec, relationKeys),
    owner: owner === ownerRef ? undefined : owner,
    lifecycle: spec.lifecycle === lifecycle ? undefined : spec.lifecycle,
  };
  const extra = { metadata: dropIfEmpty(compact(extraMetadata)), spec: dropIfEmpty(compact(extraSpec)) };
  return {
    kind: known ? toCatalogKind(known, type) : word ? 'component' : undefined,
    namespace,
    ...pick(metadata, MODELLED_METADATA),
    links,
    type: type ?? (known ? undefined : word),
    lifecycle,
    owner_ref: ownerRef,
    spec: dropIfEmpty(omit(spec, ['type', 'lifecycle', 'owner', ...relationKeys])),
    relations: dropIfEmpty(readRelations(reading, spec, fields, namespace)),
    origin: {
      format: 'backstage',
      api_version: reading.getWritten(['apiVersion']),
      kind: known ?? word,
      extra: dropIfEmpty(compact(extra)),
    },
  };
}
