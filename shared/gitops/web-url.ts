import type { GitOpsSettings } from '../../schemas/config/gitops.ts';
import { formatRepositoryName } from '../core/repository.ts';
import type { Context } from '../platform/context.ts';
import { PUBLIC_GITHUB, toWebOrigin } from '../platform/github/settings.ts';
import { targetOf } from './target.ts';

const givenOrigin = ({ repository }: GitOpsSettings) =>
  /^https:\/\/[^/]+/.exec(repository)?.[0].toLowerCase();

/** Requests go to `github.api_url` only, so another host's URL would mean a namesake there. */
export function isOnOurGitHub(ctx: Context, settings: GitOpsSettings): boolean {
  return [undefined, PUBLIC_GITHUB, toWebOrigin(ctx.config.github).origin].includes(givenOrigin(settings));
}

/** The repository's page. */
export const webUrlOf = (ctx: Context, settings: GitOpsSettings): string =>
  `${givenOrigin(settings) ?? toWebOrigin(ctx.config.github).origin}/${formatRepositoryName(targetOf(settings))}`;
