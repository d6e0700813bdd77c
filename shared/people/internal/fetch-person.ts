import type { Context } from '../../platform/context.ts';
import { getTrustedEmail, type ClaimedEmail } from '../../platform/identity/trusted-email.ts';
import { OktaClient } from '../../platform/okta/client.ts';
import { getGroupRules } from '../group-rules.ts';
import { toMemberships } from './memberships.ts';

/** Asks the directory about one person now: by `sub`, or else by an address that is known to be theirs. */
export async function fetchPerson(ctx: Context, person: ClaimedEmail & { sub: string }) {
  const email = getTrustedEmail(ctx.config.auth, person);
  const okta = new OktaClient(ctx);
  let user = await okta.fetchUser(person.sub);
  if (!user && email) {
    const found = await okta.fetchUsersByEmail(email);
    const active = found.filter((each) => each.active);
    user = active.find(({ login }) => login.toLowerCase() === email.toLowerCase()) ?? active[0] ?? found[0];
  }
  if (!user) return undefined;
  const groups = user.active ? (await okta.fetchUserGroups(user.id)).filter(getGroupRules(ctx).isSynced) : [];
  return { user, groups, memberships: toMemberships(okta.settings, groups) };
}
