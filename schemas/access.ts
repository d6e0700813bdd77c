import { Type, type Static } from '@sinclair/typebox';
import { Enum, Nullable, Strict, Timestamp } from './common.ts';
import { PERMISSIONS } from './permissions.ts';
import { ROLES } from './vocabulary.ts';

const NOT_BLANK = { pattern: '\\S', patternErrorMessage: 'must not be blank' };
const Label = Type.String({ minLength: 1, maxLength: 100, ...NOT_BLANK });

export const TenantId = Type.String({
  pattern: '^[a-z0-9][a-z0-9-]{0,62}$',
  patternErrorMessage: 'must be at most 63 lowercase letters, digits and hyphens',
});

export const NewApiKey = Strict({
  name: Label,
  role: Enum(ROLES),
  expires_at: Type.Optional(Nullable(Timestamp)),
  permissions: Type.Optional(
    Type.Array(Enum(PERMISSIONS), {
      minItems: 1,
      description: "Narrows the key to these of its role's permissions.",
    }),
  ),
});
export type NewApiKey = Static<typeof NewApiKey>;

export const ApiKey = Type.Object({
  id: Type.String(),
  name: Type.String(),
  prefix: Type.String({ description: 'How the key begins, to tell it from others.' }),
  role: Enum(ROLES),
  permissions: Nullable(Type.Array(Enum(PERMISSIONS))),
  created_by: Type.Object({ id: Type.String(), name: Type.String(), email: Nullable(Type.String()) }),
  created_at: Timestamp,
  expires_at: Nullable(Timestamp),
  last_used_at: Nullable(Timestamp),
});
export type ApiKey = Static<typeof ApiKey>;

export const CreatedApiKey = Type.Object({
  ...ApiKey.properties,
  key: Type.String({ description: 'Shown only in this answer.' }),
});
export type CreatedApiKey = Static<typeof CreatedApiKey>;

export const RoleSource = Enum(['admin_group', 'organization', 'assigned', 'mapping', 'default']);
export type RoleSource = Static<typeof RoleSource>;

export const SignInOptions = Type.Object({
  auto_redirect: Type.Boolean({ description: 'Whether a visitor goes straight to the identity provider.' }),
});
export type SignInOptions = Static<typeof SignInOptions>;

export const User = Type.Object({
  id: Type.String({ description: "The identity provider's `sub`." }),
  name: Type.String(),
  email: Nullable(Type.String()),
  email_trusted: Type.Boolean({ description: 'Whether rights may follow from the address.' }),
  groups: Type.Array(Type.String()),
  role: Nullable(Enum(ROLES)),
  role_source: Nullable(RoleSource),
  role_group: Nullable(Type.String({ description: 'The group that gives the role.' })),
  assigned_role: Nullable(Enum(ROLES)),
  active: Type.Boolean(),
  deactivated_by: Nullable(Enum(['admin', 'directory'])),
  created_at: Timestamp,
  last_sign_in_at: Nullable(Timestamp),
});
export type User = Static<typeof User>;

export const UserChange = Strict(
  {
    assigned_role: Type.Optional(
      Nullable(Enum(ROLES, { description: 'Replaces the role that groups give.' })),
    ),
    active: Type.Optional(
      Type.Boolean({ description: "False ends the person's logins and revokes their keys." }),
    ),
  },
  { minProperties: 1 },
);
export type UserChange = Static<typeof UserChange>;

export const NewRoleMapping = Strict({
  group: Type.String({ minLength: 1, maxLength: 256, ...NOT_BLANK }),
  role: Enum(ROLES),
});
export type NewRoleMapping = Static<typeof NewRoleMapping>;

export const RoleMapping = Type.Object({
  ...NewRoleMapping.properties,
  source: Enum(['config', 'portal'], { description: 'Those from portico.yaml are changed there.' }),
});
export type RoleMapping = Static<typeof RoleMapping>;

export const RoleDescription = Type.Object({ name: Enum(ROLES), permissions: Type.Array(Enum(PERMISSIONS)) });
export type RoleDescription = Static<typeof RoleDescription>;

export const OrganizationRole = Enum(['owner', 'admin', 'member']);
export type OrganizationRole = Static<typeof OrganizationRole>;

const Description = Type.String({ maxLength: 1000 });
const UserName = Type.String({ minLength: 1, maxLength: 320, description: 'An email address or a user id.' });

export const Organization = Type.Object({
  id: Type.String(),
  name: Type.String(),
  description: Type.String(),
  role: { ...OrganizationRole, description: "The caller's." },
  deletable: Type.Boolean({ description: 'Only one that was made in the portal can be deleted.' }),
});
export type Organization = Static<typeof Organization>;

export const NewOrganization = Strict({
  id: Type.Optional({ ...TenantId, description: 'Made from the name if left out. It never changes.' }),
  name: Label,
  description: Type.Optional(Description),
  owner: Type.Optional({ ...UserName, description: 'An email address or a user id. By default the caller.' }),
});
export type NewOrganization = Static<typeof NewOrganization>;

export const OrganizationChange = Strict(
  { name: Type.Optional(Label), description: Type.Optional(Description) },
  { minProperties: 1 },
);
export type OrganizationChange = Static<typeof OrganizationChange>;

const GuestRole = Enum(ROLES, { description: 'What a plain member from another organization may do here.' });

export const OrgMember = Type.Object({
  id: Type.String(),
  name: Type.String(),
  email: Nullable(Type.String()),
  role: OrganizationRole,
  guest_role: Nullable(GuestRole),
});
export type OrgMember = Static<typeof OrgMember>;

export const OrgMemberChange = Strict(
  { role: Type.Optional(OrganizationRole), guest_role: Type.Optional(GuestRole) },
  { minProperties: 1 },
);
export type OrgMemberChange = Static<typeof OrgMemberChange>;

export const NewOrgMember = Strict({ user: UserName, ...OrgMemberChange.properties });
export type NewOrgMember = Static<typeof NewOrgMember>;

/** What `/auth-error?code=` may say. */
export type SignInErrorCode =
  | 'GROUPS_CLAIM_MISSING'
  | 'INVALID_CLAIMS'
  | 'NO_ROLES'
  | 'INVALID_DOMAIN'
  | 'JWKS_UNAVAILABLE'
  | 'INVALID_STATE'
  | 'INVALID_TOKEN'
  | 'INVALID_CLIENT'
  | 'ACCESS_DENIED'
  | 'PROVIDER_ERROR'
  | 'EMAIL_NOT_VERIFIED'
  | 'ACCOUNT_NOT_ALLOWED'
  | 'ACCOUNT_DEACTIVATED'
  | 'ORGANIZATION_UNAVAILABLE'
  | 'NOT_CONFIGURED';
