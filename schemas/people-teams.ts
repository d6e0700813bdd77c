import { Type, type Static } from '@sinclair/typebox';
import { EntitySummary } from './catalog-api.ts';
import { Enum, Nullable, Strict } from './common.ts';
import { EntityName } from './entity.ts';
import { Device, DistributionList, Person } from './people.ts';
import { TEAM_TYPES } from './vocabulary.ts';

const Text = Nullable(Type.String());
const Address = Type.String({ minLength: 1, maxLength: 320, description: 'An email address.' });
const Sources = Type.Array(Enum(['directory', 'catalog']));

export const TeamType = Enum(TEAM_TYPES);
export type TeamType = Static<typeof TeamType>;

export const TeamSummary = Type.Object({
  id: Nullable(Type.String({ description: 'Of its entity. Null while only the directory has it.' })),
  ref: Type.String({ description: 'Its name, or `namespace/name` outside the default namespace.' }),
  namespace: Type.String(),
  name: Type.String(),
  title: Type.String(),
  description: Text,
  type: TeamType,
  email: Text,
  slack_channel: Text,
  sources: Sources,
  member_count: Type.Integer(),
  owned_count: Type.Integer(),
});
export type TeamSummary = Static<typeof TeamSummary>;

export const TeamDetail = Type.Object({
  ...TeamSummary.properties,
  can_edit: Type.Boolean(),
  can_delete: Type.Boolean(),
  can_manage_members: Type.Boolean(),
  members_managed_in: Nullable(Type.String({ description: 'The file that lists its members.' })),
  listed_members_have_access: Type.Boolean({
    description: 'Whether it has confirmed members, and none who await that.',
  }),
  unconfirmed_members: Type.Array(Type.String(), {
    description: 'The addresses on its list that give no access until a platform engineer confirms them.',
  }),
});
export type TeamDetail = Static<typeof TeamDetail>;

export const TeamMember = Type.Object({
  name: Type.String(),
  email: Text,
  title: Text,
  github_username: Text,
  has_page: Type.Boolean({ description: 'Whether `users/:id` knows them.' }),
  has_access: Type.Boolean({ description: 'Whether they are in the directory group, or confirmed.' }),
  sources: Sources,
});
export type TeamMember = Static<typeof TeamMember>;

const teamFields = {
  title: Type.Optional(Nullable(Type.String({ maxLength: 1024 }))),
  description: Type.Optional(Nullable(Type.String({ maxLength: 16_384 }))),
  type: Type.Optional(TeamType),
  email: Type.Optional(Nullable(Address)),
  slack_channel: Type.Optional(Nullable(Type.String({ maxLength: 255 }))),
};

export const TeamChange = Strict(teamFields, { description: 'Null clears a field.' });
export type TeamChange = Static<typeof TeamChange>;

export const NewTeam = Strict({
  name: EntityName,
  ...teamFields,
  members: Type.Optional(Type.Array(Address)),
});
export type NewTeam = Static<typeof NewTeam>;

export const NewTeamMember = Strict({ email: Address });

export const MemberConfirmation = Strict({
  members: Type.Array(Address, { minItems: 1, description: 'Addresses that the team lists.' }),
});

export const PersonProfile = Type.Object({
  ...Person.properties,
  email: Nullable(Person.properties.email),
  teams: Type.Array(TeamSummary),
  lists: Type.Array(DistributionList),
  owned_lists: Type.Array(DistributionList),
  devices: Nullable(Type.Array(Device, { description: 'Null for all but their holder and admins.' })),
  owned: Type.Array(EntitySummary, { description: 'The first 50 that they or their teams own.' }),
  owned_count: Type.Integer(),
});
export type PersonProfile = Static<typeof PersonProfile>;
