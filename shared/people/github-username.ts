import type { Actor } from '../platform/actor.ts';
import type { Context } from '../platform/context.ts';
import { loadColleague } from './identify.ts';
import { isActive } from './roster.ts';

/** A person's GitHub login, or undefined when it is not known. */
export async function loadGitHubUsername(
  ctx: Context,
  person: Pick<Actor, 'userId' | 'trustedEmail'>,
): Promise<string | undefined> {
  const { colleague } = await loadColleague(ctx, person);
  return colleague && isActive(colleague) ? colleague.github?.login : undefined;
}
