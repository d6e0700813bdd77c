import type { Context } from '../platform/context.ts';
import { getTrustedEmail, type ClaimedEmail } from '../platform/identity/trusted-email.ts';
import { Okta } from '../platform/okta/client.ts';
import { groupRules } from './group-rules.ts';
import { toMemberships } from './memberships.ts';

/** Asks the directory about one person now: by `sub`, or else by an address that is known to be theirs. */
export async function fetchPerson(ctx: Context, person: ClaimedEmail & { sub: string }) {
  const email = getTrustedEmail(ctx.config.auth, person);
  const okta = new Okta(ctx);
  let user = await okta.userWithId(person.sub);
  if (!user && email) {
    const found = await okta.usersWithEmail(email);
    const active = found.filter((each) => each.active);
    user = active.find(({ login }) => login.toLowerCase() === email.toLowerCase()) ?? active[0] ?? found[0];
  }
  if (!user) return undefined;
  const groups = user.active ? (await okta.groupsOf(user.id)).filter(groupRules(ctx).isSynced) : [];
  return { user, groups, memberships: toMemberships(okta.settings, groups) };
}
