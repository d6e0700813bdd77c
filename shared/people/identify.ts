import type { Actor } from '../platform/actor.ts';
import type { Context } from '../platform/context.ts';
import { rosterOf, type Colleague, type Roster } from './roster.ts';

/** By the directory's id, which is their `sub` when they sign in with Okta, or else by address. */
export const colleagueOf = (
  roster: Roster,
  sub: string | null,
  email: string | null,
): Colleague | undefined =>
  (sub ? roster.withAccountId(sub) : undefined) ?? (email ? roster.withAddress(email) : undefined);

/** Who the person behind a request is in the roster. */
export async function identify(ctx: Context, person: Pick<Actor, 'userId' | 'trustedEmail'>) {
  const roster = await rosterOf(ctx);
  return { roster, colleague: colleagueOf(roster, person.userId, person.trustedEmail) };
}
