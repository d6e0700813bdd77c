import type { Entity } from '../../../schemas/entity.ts';
import type { Selector } from '../../../schemas/scorecard.ts';
import { ownerMatcher } from '../../catalog/filter.ts';
import { fold, ownerKey } from '../../core/reference.ts';

const allows = (wanted: readonly string[] | undefined, value: string | null) =>
  !wanted || (value !== null && wanted.some((each) => each === value || fold(each) === fold(value)));

function hasTraits({ kinds, types, tiers, lifecycles, tags, owners }: Selector, entity: Entity): boolean {
  const owner = entity.owner_ref;
  return (
    (!kinds || kinds.includes(entity.kind)) &&
    allows(types, entity.type) &&
    allows(tiers, entity.tier) &&
    allows(lifecycles, entity.lifecycle) &&
    (!tags || entity.tags.some((tag) => allows(tags, tag))) &&
    (!owners || (owner !== null && owners.some((wanted) => ownerMatcher(wanted)(ownerKey(owner)))))
  );
}

export const selects = (selector: Selector | undefined, entity: Entity): boolean =>
  !selector || (hasTraits(selector, entity) && !(selector.except && hasTraits(selector.except, entity)));
