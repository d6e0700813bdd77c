import { Type, type Static } from '@sinclair/typebox';
import { EntitySummary } from './catalog-api.ts';
import { Enum, Nullable } from './common.ts';
import { RELATION_TYPES, TIERS } from './vocabulary.ts';

export const OwnerContact = Type.Object({
  owner_ref: Type.String(),
  name: Type.String(),
  /** The team's or person's own entity, if the catalog has one. */
  entity: Nullable(EntitySummary),
  channels: Type.Array(Type.String()),
  email: Nullable(Type.String()),
});
export type OwnerContact = Static<typeof OwnerContact>;

export const ImpactDependent = Type.Object({
  entity: EntitySummary,
  depth: Type.Integer({ description: '1 for a direct dependent.' }),
  /** The next entity on the shortest way back, and the relation between the two. */
  through: EntitySummary,
  relation: Enum(RELATION_TYPES),
});
export type ImpactDependent = Static<typeof ImpactDependent>;

export const ImpactReport = Type.Object({
  entity: EntitySummary,
  total: Type.Integer(),
  dependents: Type.Array(ImpactDependent, {
    description: 'By tier, most important first, and then nearest first.',
  }),
  tiers: Type.Array(Type.Object({ tier: Nullable(Enum(TIERS)), count: Type.Integer() })),
  teams: Type.Array(Type.Object({ ...OwnerContact.properties, count: Type.Integer() })),
});
export type ImpactReport = Static<typeof ImpactReport>;
