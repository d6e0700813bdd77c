import type { Actor } from '../platform/actor.ts';
import type { Context } from '../platform/context.ts';
import { loadRoster, type Colleague, type Roster } from './roster.ts';

/** By the directory's id, which is their `sub` when they sign in with Okta, or else by address. */
export const findColleague = (
  roster: Roster,
  sub: string | null,
  email: string | null,
): Colleague | undefined =>
  (sub ? roster.findByAccountId(sub) : undefined) ?? (email ? roster.findByAddress(email) : undefined);

/** Who the person behind a request is in the roster. */
export async function loadColleague(ctx: Context, person: Pick<Actor, 'userId' | 'trustedEmail'>) {
  const roster = await loadRoster(ctx);
  return { roster, colleague: findColleague(roster, person.userId, person.trustedEmail) };
}
