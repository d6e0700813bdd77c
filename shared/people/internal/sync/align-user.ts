import type { UserRecord } from '../../../access/records.ts';
import { deactivateUser, reactivateUser, setDirectoryGroups } from '../../../access/users.ts';
import type { Context } from '../../../platform/context.ts';
import { isSameValue } from '../../../platform/digest.ts';
import type { DirectoryAccount } from '../../records.ts';

/** Copies a directory account's groups and active state to the user who has signed in with it. */
export async function alignUser(
  ctx: Context,
  user: UserRecord,
  account: Pick<DirectoryAccount, 'active' | 'groups' | 'group_ids'> | undefined,
): Promise<void> {
  const { sub, deactivated_by, directory_groups, directory_group_ids = [] } = user;
  // Someone whom the directory has never known, such as a guest, has not left it.
  const { active, groups = [], group_ids = [] } = account ?? {};
  if (active === false && !deactivated_by) await deactivateUser(ctx, sub);
  if (!isSameValue([groups, group_ids], [directory_groups, directory_group_ids]))
    await setDirectoryGroups(ctx, sub, groups, group_ids);
  if (active && deactivated_by === 'directory') await reactivateUser(ctx, sub);
}
