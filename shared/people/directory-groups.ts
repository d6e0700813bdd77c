import type { GroupMemberships } from '../access/records.ts';
import type { Context } from '../platform/context.ts';
import type { ClaimedEmail } from '../platform/identity/trusted-email.ts';
import { fetchPerson } from './internal/fetch-person.ts';
import { loadEntry } from './records.ts';

/** A person's groups in the company directory, for a sign-in that brings none. Undefined when it cannot say. */
export async function fetchDirectoryGroups(
  ctx: Context,
  person: ClaimedEmail & { sub: string },
): Promise<GroupMemberships | undefined> {
  if (!ctx.config.directory) return undefined;
  try {
    return (await fetchPerson(ctx, person))?.memberships;
  } catch (error) {
    // Falls back to the last sync's groups, so that people can work while Okta's API is busy or down.
    const account = await loadEntry(ctx.store, 'account', person.sub);
    if (!account) throw error;
    return account;
  }
}
