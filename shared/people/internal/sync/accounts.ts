import type { GroupMemberships } from '../../../access/records.ts';
import { isSameValue } from '../../../platform/digest.ts';
import type { OktaUser } from '../../../platform/okta/client.ts';
import { foldAddress } from '../../addresses.pure.ts';
import type { DirectoryAccount } from '../../records.ts';
import { NO_MEMBERSHIPS } from '../memberships.ts';

/** The record to save, or undefined if the stored one already says the same. */
export function toChangedAccount(
  before: DirectoryAccount | undefined,
  { id, ...user }: OktaUser,
  memberships: GroupMemberships,
  now: number,
): DirectoryAccount | undefined {
  const email = foldAddress(user.email);
  const addresses = before ? [...before.former_emails, before.email] : [];
  const after: DirectoryAccount = {
    ...user,
    type: 'account',
    key: id,
    email,
    login: foldAddress(user.login),
    ...(user.active ? memberships : NO_MEMBERSHIPS),
    former_emails: addresses.filter((address) => address !== email),
    updated_at: before?.updated_at ?? now,
  };
  return isSameValue(before, after) ? undefined : { ...after, updated_at: now };
}
