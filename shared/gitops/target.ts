import type { GitOpsSettings } from '../../schemas/config/gitops.ts';
import { formatRepositoryName, parseRepositoryName, type RepositoryName } from '../core/repository.ts';
import type { Context } from '../platform/context.ts';

/** Where the entity files are. */
export interface Target extends RepositoryName {
  branch: string;
  /** Empty, or a folder with a final slash. */
  prefix: string;
}

export function targetOf({ repository, branch, base_path }: GitOpsSettings): Target {
  const folder = base_path.replace(/^\/|\/$/g, '');
  return { ...parseRepositoryName(repository), branch, prefix: folder && `${folder}/` };
}

/** The target, if `fullName` is the repository that this tenant syncs with. */
export function targetIn({ config }: Pick<Context, 'config'>, fullName: string): Target | undefined {
  const target = config.gitops && targetOf(config.gitops);
  return target && formatRepositoryName(target).toLowerCase() === fullName.toLowerCase() ? target : undefined;
}
