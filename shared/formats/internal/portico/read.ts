import type { Static } from '@sinclair/typebox';
import type { DeclaredRelation } from '../../../../schemas/entity.ts';
import { PorticoManifest, PorticoSpec } from '../../../../schemas/manifests/portico.ts';
import { DEFAULT_NAMESPACE, KINDS, RELATION_TYPES, type Kind } from '../../../../schemas/vocabulary.ts';
import { dropIfEmpty, omit, type Mapping } from '../../../core/values.ts';
import { matchWord } from '../../conform.ts';
import { reportUnlistedKind, toRelation, toWebLinks, type PartialDraft } from '../../draft.ts';
import type { CheckedValue, ManifestReading } from '../../reading.ts';
import { resolvePlaceholders } from '../placeholders.ts';
import { toPorticoRelation } from './references.ts';

/** The keys of `spec` that are fields of the entity and not its free data. */
export const INTERPRETED_KEYS = Object.keys(PorticoSpec.properties);
const KIND_WORDS = PorticoManifest.properties.kind.enum as string[];

const parseKind = (word: string): Kind | undefined =>
  matchWord(word, ['team']) ? 'group' : matchWord(word, KINDS);

/** In the order in which they are written. */
function readRelations(spec: CheckedValue<Static<typeof PorticoSpec>>, namespace: string) {
  const relations = Object.entries(spec as Mapping).flatMap(([key, value]): DeclaredRelation[] => {
    if (key === 'system' || key === 'domain')
      return [toRelation('partOf', value as string, { kind: key, namespace })];
    if (key === 'relations') {
      return (spec.relations ?? []).flatMap(({ type, target, exact, ...details }) =>
        type && target
          ? [{ ...(exact ? { type, target } : toPorticoRelation(type, target, namespace)), ...details }]
          : [],
      );
    }
    const type = RELATION_TYPES.find((each) => each === key);
    return type ? (value as string[]).flatMap((target) => toPorticoRelation(type, target, namespace)) : [];
  });
  return spec.relations ? relations : dropIfEmpty(relations);
}

export async function readPortico(reading: ManifestReading): Promise<PartialDraft> {
  const word = reading.getWritten(['kind']);
  const kind = word === undefined ? undefined : parseKind(word);
  reportUnlistedKind(reading, ['kind'], KIND_WORDS, 'component');
  await resolvePlaceholders(reading, ['spec']);

  const { apiVersion, metadata = {}, spec = {}, verbatim, origin } = reading.check(PorticoManifest);
  if (!apiVersion) return {};
  const { owner, links, namespace = DEFAULT_NAMESPACE, ...described } = metadata;
  if (owner && spec.owner && owner !== spec.owner)
    reading.warn(['spec', 'owner'], 'is overridden by metadata.owner');
  const data = omit(spec, INTERPRETED_KEYS);
  return {
    kind: word === undefined ? undefined : (kind ?? 'component'),
    namespace,
    ...described,
    type: spec.type ?? (kind ? undefined : word),
    tier: spec.tier,
    lifecycle: spec.lifecycle,
    owner_ref: owner ?? spec.owner,
    links: (links ?? spec.links) && toWebLinks([...(links ?? []), ...(spec.links ?? [])].filter(Boolean)),
    spec: verbatim ? { ...data, ...verbatim } : dropIfEmpty(data),
    relations: readRelations(spec, namespace),
    origin: origin?.format && { ...origin, format: origin.format },
  };
}
