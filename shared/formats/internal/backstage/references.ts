import type { DeclaredRelation, EntityDraft } from '../../../../schemas/entity.ts';
import type { BackstageKind } from '../../../../schemas/manifests/backstage.ts';
import { KIND_GROUPS, type RelationType } from '../../../../schemas/vocabulary.ts';
import { formatReference, parseOwner, parseReference, type EntityRef } from '../../../core/reference.ts';
import { getOwn, type Mapping } from '../../../core/values.ts';
import { toRelation } from '../../draft.ts';
import { listRelationFields, parseBackstageOwner } from './mapping.ts';
import { isValidPart, toValidName } from './names.ts';

export type BackstageEntityKind = Exclude<BackstageKind, 'Location'>;

const RESOURCE_WORDS = [
  ...KIND_GROUPS.infra,
  ...KIND_GROUPS.data,
  ...KIND_GROUPS.security,
  'resource',
  'topic',
  'infrastructure',
  'environment',
];
const KINDS_BY_WORD: Record<string, BackstageEntityKind> = {
  ...Object.fromEntries(RESOURCE_WORDS.map((word) => [word, 'Resource'])),
  api: 'API',
  system: 'System',
  domain: 'Domain',
  group: 'Group',
  team: 'Group',
  user: 'User',
  template: 'Template',
};

/** Backstage's kind for a kind of the catalog, or for another format's word. */
export const toBackstageKind = (word: string | undefined): BackstageEntityKind =>
  getOwn(KINDS_BY_WORD, word) ?? 'Component';

/** A reference as Backstage would write it in full, such as `component:default/checkout`. */
export const toBackstageRef = ({ kind, namespace, name }: EntityRef): string =>
  formatReference({
    kind: toBackstageKind(kind).toLowerCase(),
    namespace: toValidName('namespace', namespace),
    name: toValidName('name', name),
  });

const NEAREST_TYPE: Partial<Record<RelationType, RelationType>> = {
  calls: 'dependsOn',
  uses: 'dependsOn',
  via: 'dependsOn',
  readsFrom: 'dependsOn',
  writesTo: 'dependsOn',
  publishesTo: 'dependsOn',
  subscribesTo: 'dependsOn',
  deployedTo: 'dependsOn',
  usedBy: 'dependencyOf',
};

/** The owner as it was `written` while that still means the same one, else in full. */
export function toOwnerField(draft: EntityDraft, written: unknown): string | undefined {
  const { owner_ref: ownerRef, namespace, origin } = draft;
  if (!ownerRef) return undefined;
  const spelling = typeof written === 'string' && written ? written : ownerRef;
  const isUsable = origin?.format === 'backstage' || isValidPart('name', spelling);
  const isFaithful = isUsable && parseBackstageOwner(spelling, namespace) === ownerRef;
  return isFaithful ? spelling : toBackstageRef(parseOwner(ownerRef));
}

const toRelationKey = ({ type, target }: DeclaredRelation) => `${type} ${target}`;

/** The relation fields of `spec`. A reference keeps its `written` spelling while the entity still has it. */
export function toRelationFields(draft: EntityDraft, kind: BackstageEntityKind, written: Mapping): Mapping {
  const { namespace, relations = [] } = draft;
  const current = new Set(relations.map(toRelationKey));
  const placed = new Set<string>();
  const fields = listRelationFields(kind).map((field) => {
    const references = [written[field.key]].flat().filter((reference): reference is string => {
      if (typeof reference !== 'string' || !reference || !parseReference(reference, field).kind) return false;
      const relation = toRelationKey(toRelation(field.type, reference, { kind: field.kind, namespace }));
      placed.add(relation);
      return current.has(relation);
    });
    return { ...field, references };
  });

  for (const relation of relations.filter((each) => !placed.has(toRelationKey(each)))) {
    const target = parseReference(relation.target);
    const field = fields.find(
      ({ type, single, kind: targetKind }) =>
        type === (NEAREST_TYPE[relation.type] ?? relation.type) &&
        (!single || !target.kind || targetKind === toBackstageKind(target.kind).toLowerCase()),
    );
    const reference = toBackstageRef({ ...target, kind: field?.kind ?? target.kind });
    if (field && !field.references.includes(reference)) field.references.push(reference);
  }
  return Object.fromEntries(
    fields
      .filter(({ key, references }) => references.length > 0 || key in written)
      .map(({ key, single, references }) => [key, single ? references[0] : references]),
  );
}
