import type { Actor } from '../platform/actor.ts';
import type { Context } from '../platform/context.ts';
import { identify } from './identify.ts';
import { isActive } from './roster.ts';

/** A person's GitHub login, or undefined when it is not known. */
export async function githubUsernameOf(
  ctx: Context,
  person: Pick<Actor, 'userId' | 'trustedEmail'>,
): Promise<string | undefined> {
  const { colleague } = await identify(ctx, person);
  return colleague && isActive(colleague) ? colleague.github?.login : undefined;
}
