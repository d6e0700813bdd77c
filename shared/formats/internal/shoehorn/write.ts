import type { DeclaredRelation, EntityDraft } from '../../../../schemas/entity.ts';
import {
  SHOEHORN_ICONS,
  SHOEHORN_OWNER_TYPES,
  SHOEHORN_RELATIONS,
  SHOEHORN_TARGET_TYPES,
  SHOEHORN_TYPES,
  ShoehornManifest,
} from '../../../../schemas/manifests/shoehorn.ts';
import { parseOwner, parseReference } from '../../../core/reference.ts';
import { toSlug } from '../../../core/slug.ts';
import { compact, dropIfEmpty, getOwn, isMapping, pick, type Mapping } from '../../../core/values.ts';
import { matchWord, pruneTo } from '../../conform.ts';
import { parseShoehornType } from '../../shoehorn.ts';
import { toBackstageKind } from '../backstage/references.ts';

const NEAREST_RELATION: Record<string, string> = {
  dependencyOf: 'used_by',
  childOf: 'part_of',
  memberOf: 'part_of',
};
const NEAREST_TARGET: Record<string, string> = { Group: 'team', Domain: 'system', Resource: 'resource' };
/** These name no entity, so their identifiers are not ids. */
const FREE_TARGETS = ['link', 'channel', 'oncall', 'topic'];

const toId = (name: string) => toSlug(name) || Buffer.from(name).toString('hex');

function toType({ kind, type = '' }: EntityDraft): string {
  const candidates = [matchWord(type, SHOEHORN_TYPES), matchWord(kind, SHOEHORN_TYPES), ...SHOEHORN_TYPES];
  const exact = candidates.find((each) => each && parseShoehornType(each) === kind);
  return exact ?? (toBackstageKind(kind) === 'Resource' ? 'resource' : 'component');
}

function toOwner(reference: string, role: unknown) {
  const { kind, name } = parseOwner(reference);
  const type = SHOEHORN_OWNER_TYPES.find((each) => each === role) ?? (kind === 'user' ? 'user' : 'team');
  return { type, id: name || reference };
}

function toOwners(draft: EntityDraft) {
  const further = draft.relations?.filter(({ type }) => type === 'ownedBy') ?? [];
  const owners = [
    ...(draft.owner_ref ? [toOwner(draft.owner_ref, draft.origin?.extra?.owner_type)] : []),
    ...further.map(({ target, notes }) => toOwner(target, notes)),
  ];
  return owners.length || draft.type === 'catalog-source'
    ? dropIfEmpty(owners)
    : [toOwner('unknown', 'team')];
}

function toShoehornRelation({ type, target, via, notes }: DeclaredRelation) {
  const word = matchWord(type, SHOEHORN_RELATIONS) ?? getOwn(NEAREST_RELATION, type);
  const { kind = '', name } = parseReference(target);
  if (!word || !name.trim()) return [];
  // Ids are unique across types, so the nearest valid type finds the same entity.
  const targetType =
    matchWord(kind, SHOEHORN_TARGET_TYPES) ?? NEAREST_TARGET[toBackstageKind(kind)] ?? 'service';
  return [
    {
      type: word,
      target: `${targetType}:${FREE_TARGETS.includes(targetType) ? name : toId(name)}`,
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
      id: toId(draft.name),
      name: draft.title?.length ? draft.title : draft.name,
      type: toType(draft),
      tier: draft.tier,
      members: spec.members,
    },
    description: draft.description,
    owner: toOwners(draft),
    lifecycle: draft.lifecycle === 'end_of_life' ? 'deprecated' : draft.lifecycle,
    tags: draft.tags?.map((tag) => tag.toLowerCase()),
    annotations: draft.annotations,
    links: draft.links?.map(({ title, url, icon }) => ({
      name: title,
      url,
      icon: icon && matchWord(icon, SHOEHORN_ICONS) ? icon : undefined,
    })),
    relations: dropIfEmpty(draft.relations?.flatMap(toShoehornRelation) ?? []),
    interfaces: spec.interfaces,
    integrations: dropIfEmpty(pick(spec, ['changelog', 'runbooks', 'licenses'])),
    extras: spec.extras ?? slack,
    docs: dropIfEmpty(compact({ ...(isMapping(spec.docs) && spec.docs), readme: spec.readme })),
  });
}
