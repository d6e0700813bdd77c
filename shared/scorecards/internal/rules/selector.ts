import type { Entity } from '../../../../schemas/entity.ts';
import type { EntitySelector } from '../../../../schemas/scorecard.ts';
import { createOwnerMatcher } from '../../../catalog/filter.ts';
import { foldCase, toOwnerKey } from '../../../core/reference.ts';

const isAllowed = (wanted: readonly string[] | undefined, value: string | null) =>
  !wanted || (value !== null && wanted.some((each) => each === value || foldCase(each) === foldCase(value)));

function hasTraits(
  { kinds, types, tiers, lifecycles, tags, owners }: EntitySelector,
  entity: Entity,
): boolean {
  const owner = entity.owner_ref;
  return (
    (!kinds || kinds.includes(entity.kind)) &&
    isAllowed(types, entity.type) &&
    isAllowed(tiers, entity.tier) &&
    isAllowed(lifecycles, entity.lifecycle) &&
    (!tags || entity.tags.some((tag) => isAllowed(tags, tag))) &&
    (!owners || (owner !== null && owners.some((wanted) => createOwnerMatcher(wanted)(toOwnerKey(owner)))))
  );
}

export const matchesSelector = (selector: EntitySelector | undefined, entity: Entity): boolean =>
  !selector || (hasTraits(selector, entity) && !(selector.except && hasTraits(selector.except, entity)));
