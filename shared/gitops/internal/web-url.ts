import type { GitOpsSettings } from '../../../schemas/config/gitops.ts';
import { formatRepositoryName } from '../../core/repository.ts';
import type { Context } from '../../platform/context.ts';
import { PUBLIC_GITHUB, toWebOrigin } from '../../platform/github/settings.ts';
import { toTarget } from '../target.ts';

const findGivenOrigin = ({ repository }: GitOpsSettings) =>
  /^https:\/\/[^/]+/.exec(repository)?.[0].toLowerCase();

/** Requests go to `github.api_url` only, so a URL on another host would reach the wrong repository. */
export function isOnOurGitHub(ctx: Context, settings: GitOpsSettings): boolean {
  return [undefined, PUBLIC_GITHUB, toWebOrigin(ctx.config.github).origin].includes(
    findGivenOrigin(settings),
  );
}

/** The repository's page. */
export const toWebUrl = (ctx: Context, settings: GitOpsSettings): string =>
  `${findGivenOrigin(settings) ?? toWebOrigin(ctx.config.github).origin}/${formatRepositoryName(toTarget(settings))}`;
