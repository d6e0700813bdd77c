import type { GitOpsSettings } from '../../schemas/config/gitops.ts';
import { formatRepositoryName, parseRepositoryName, type RepositoryName } from '../core/repository.ts';
import type { Context } from '../platform/context.ts';
import { PUBLIC_GITHUB, toWebOrigin } from '../platform/github/settings.ts';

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

/** Where the entity files are. */
export interface GitOpsTarget extends RepositoryName {
  branch: string;
  /** Empty, or a folder with a final slash. */
  prefix: string;
}

export function toTarget({ repository, branch, base_path }: GitOpsSettings): GitOpsTarget {
  const folder = base_path.replace(/^\/|\/$/g, '');
  return { ...parseRepositoryName(repository), branch, prefix: folder && `${folder}/` };
}

/** The target, if `toFullName` is the repository that this tenant syncs with. */
export function findGitOpsTarget(
  { config }: Pick<Context, 'config'>,
  fullName: string,
): GitOpsTarget | undefined {
  const target = config.gitops && toTarget(config.gitops);
  return target && formatRepositoryName(target).toLowerCase() === fullName.toLowerCase() ? target : undefined;
}
