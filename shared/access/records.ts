// These collections are global because they are read to find out which tenant a request belongs to.
// Whatever gives one to a caller checks its `tenant` first.

import type { ApiKey, NewRoleMapping, OrganizationRole, User } from '../../schemas/access.ts';
import type { Role } from '../../schemas/vocabulary.ts';
import type { ClaimedEmail } from '../platform/identity/trusted-email.ts';
import { defineJob } from '../platform/jobs/job.ts';
import { DEFAULT_TENANT } from '../platform/platform.ts';
import { defineCollection } from '../platform/store/collection.ts';
import type { StoreReader } from '../platform/store/reader.ts';

/** Fetches one person from the directory when they first sign in, ahead of the next full sync. */
export const syncPerson = defineJob<{ sub: string; email: string | null }>('sync-person', 'sync');

export const purgeOrganization = defineJob('organization.purge', 'sync');

export interface UserRecord
  extends
    ClaimedEmail,
    Pick<User, 'name' | 'assigned_role' | 'deactivated_by' | 'created_at' | 'last_sign_in_at'> {
  sub: string;
  /** The person's own organization. */
  tenant: string;
  provider_groups: string[];
  directory_groups: string[];
  /** These count only in role mappings. */
  directory_group_ids?: string[];
  /** They failed the sign-in conditions when the provider last described them. */
  refused?: true;
  /** The organizations that list them as a member. */
  member_of: string[];
  /** Raising it ends every login made before. */
  login_epoch: number;
}

export const users = defineCollection<UserRecord>()({
  name: 'users',
  global: true,
  fields: ({ tenant, email, sub }) => ({ tenant, email: email ?? sub }),
  queries: { ofTenant: { equal: ['tenant'], orderBy: 'email' } },
});

export interface ApiKeyRecord extends ApiKey {
  /** The SHA-256 of the key, which is all that is kept of it, and the document's id. */
  hash: string;
  tenant: string;
  /** The person whose role and groups it follows. Null for a key that Portico itself made, and those made with one. */
  user_id: string | null;
  /** For a key that has no person. */
  groups: readonly string[];
}

export const apiKeys = defineCollection<ApiKeyRecord>()({
  name: 'api_keys',
  global: true,
  fields: ({ id, tenant, user_id, created_at }) => ({ key_id: id, tenant, user_id, created_at }),
  queries: {
    byId: { equal: ['key_id', 'tenant'] },
    ofUser: { equal: ['user_id'] },
    ofTenant: { equal: ['tenant'], optional: ['user_id'], orderBy: 'created_at', descending: true },
  },
});

export interface OrganizationMembership {
  sub: string;
  role: OrganizationRole;
  guest_role: Role;
}

export interface OrganizationRecord {
  id: string;
  name: string;
  description: string;
  /** Made in the portal, not by a claim or the configuration. */
  made_by_hand: boolean;
  members: OrganizationMembership[];
  role_mappings: NewRoleMapping[];
  /** The record stays, so that nobody inherits the tenant's data by taking its id. */
  deleted: boolean;
}

export const organizations = defineCollection<OrganizationRecord>()({ name: 'organizations', global: true });

export const createBlankOrganization = (id: string): OrganizationRecord => ({
  id,
  name: id === DEFAULT_TENANT ? 'Default' : id,
  description: '',
  made_by_hand: false,
  members: [],
  role_mappings: [],
  deleted: false,
});

/** A tenant works without a record until something is saved about it. */
export const readOrganization = async (reader: StoreReader, id: string): Promise<OrganizationRecord> =>
  (await reader.get(organizations, id)) ?? createBlankOrganization(id);

export const findMembership = (
  { members }: OrganizationRecord,
  sub: string | null,
): OrganizationMembership | undefined => members.find((member) => member.sub === sub);

export interface GroupMemberships {
  /** The names of those of a person's groups that are trusted. */
  groups: string[];
  /** The ids of all of them. An account has none until its first sync that reads ids. */
  group_ids?: string[];
}
