import type { DeclaredRelation, EntityDraft } from '../../../schemas/entity.ts';
import {
  SHOEHORN_ICONS,
  SHOEHORN_OWNER_TYPES,
  SHOEHORN_RELATIONS,
  SHOEHORN_TARGET_TYPES,
  SHOEHORN_TYPES,
  ShoehornManifest,
} from '../../../schemas/manifests/shoehorn.ts';
import { parseOwner, parseReference } from '../../core/reference.ts';
import { slugOf } from '../../core/slug.ts';
import { compact, entryOf, isMapping, pick, unlessEmpty, type Mapping } from '../../core/values.ts';
import { backstageKindOf } from '../backstage/references.ts';
import { matchWord } from '../conform.ts';
import { pruneTo } from '../prune.ts';
import { shoehornKindOf } from './read.ts';

const NEAREST_RELATION: Record<string, string> = {
  dependencyOf: 'used_by',
  childOf: 'part_of',
  memberOf: 'part_of',
};
const NEAREST_TARGET: Record<string, string> = { Group: 'team', Domain: 'system', Resource: 'resource' };
/** These name no entity, so their identifiers are not ids. */
const FREE_TARGETS = ['link', 'channel', 'oncall', 'topic'];

const idOf = (name: string) => slugOf(name) || Buffer.from(name).toString('hex');

function typeOf({ kind, type = '' }: EntityDraft): string {
  const candidates = [matchWord(type, SHOEHORN_TYPES), matchWord(kind, SHOEHORN_TYPES), ...SHOEHORN_TYPES];
  const exact = candidates.find((each) => each && shoehornKindOf(each) === kind);
  return exact ?? (backstageKindOf(kind) === 'Resource' ? 'resource' : 'component');
}

function ownerOf(reference: string, role: unknown) {
  const { kind, name } = parseOwner(reference);
  const type = SHOEHORN_OWNER_TYPES.find((each) => each === role) ?? (kind === 'user' ? 'user' : 'team');
  return { type, id: name || reference };
}

function ownersOf(draft: EntityDraft) {
  const further = draft.relations?.filter(({ type }) => type === 'ownedBy') ?? [];
  const owners = [
    ...(draft.owner_ref ? [ownerOf(draft.owner_ref, draft.origin?.extra?.owner_type)] : []),
    ...further.map(({ target, notes }) => ownerOf(target, notes)),
  ];
  return owners.length || draft.type === 'catalog-source'
    ? unlessEmpty(owners)
    : [ownerOf('unknown', 'team')];
}

function relationOf({ type, target, via, notes }: DeclaredRelation) {
  const word = matchWord(type, SHOEHORN_RELATIONS) ?? entryOf(NEAREST_RELATION, type);
  const { kind = '', name } = parseReference(target);
  if (!word || !name.trim()) return [];
  // Ids are unique across types, so the nearest lawful type finds the same entity.
  const targetType =
    matchWord(kind, SHOEHORN_TARGET_TYPES) ?? NEAREST_TARGET[backstageKindOf(kind)] ?? 'service';
  return [
    {
      type: word,
      target: `${targetType}:${FREE_TARGETS.includes(targetType) ? name : idOf(name)}`,
      via,
      notes,
    },
  ];
}

/** The nearest Shoehorn manifest. It has no namespaces, labels or free `spec`, so those are left out. */
export function toShoehornManifest(draft: EntityDraft): Mapping {
  const { spec = {} } = draft;
  const slack =
    typeof spec.slack_channel === 'string'
      ? [{ type: 'slackchannel', target: spec.slack_channel }]
      : undefined;
  return pruneTo(ShoehornManifest, {
    schemaVersion: 1,
    service: {
      id: idOf(draft.name),
      name: draft.title?.length ? draft.title : draft.name,
      type: typeOf(draft),
      tier: draft.tier,
      members: spec.members,
    },
    description: draft.description,
    owner: ownersOf(draft),
    lifecycle: draft.lifecycle === 'end_of_life' ? 'deprecated' : draft.lifecycle,
    tags: draft.tags?.map((tag) => tag.toLowerCase()),
    annotations: draft.annotations,
    links: draft.links?.map(({ title, url, icon }) => ({
      name: title,
      url,
      icon: icon && matchWord(icon, SHOEHORN_ICONS) ? icon : undefined,
    })),
    relations: unlessEmpty(draft.relations?.flatMap(relationOf) ?? []),
    interfaces: spec.interfaces,
    integrations: unlessEmpty(pick(spec, ['changelog', 'runbooks', 'licenses'])),
    extras: spec.extras ?? slack,
    docs: unlessEmpty(compact({ ...(isMapping(spec.docs) && spec.docs), readme: spec.readme })),
  });
}
