import type { Repository } from '../core/repository.ts';
import type { Context } from '../platform/context.ts';
import { toDigest } from '../platform/digest.ts';
import { findConfiguredOrganization, requireGitHubSettings } from '../platform/github/settings.ts';
import type { RepositoryTree } from '../platform/github/tree.ts';
import type { Collector } from './collector.ts';
import { inferNamespace } from './internal/inference.ts';
import { READER_VERSION } from './internal/manifest-memory.ts';
import { createPathMatcher, createRepositoryMatcher } from './patterns.ts';

declare module '../platform/feature.ts' {
  interface Feature {
    /** True keeps the crawl out of a repository whose files the feature reads itself. */
    ownsRepository?: (ctx: Context, fullName: string) => boolean;
  }
}

function getMatchers(ctx: Context) {
  return ctx.memoize(getMatchers, () => {
    const { include, exclude, exclude_paths } = requireGitHubSettings(ctx).crawl;
    return {
      isIncluded: createRepositoryMatcher(include.length > 0 ? include : ['*']),
      isExcluded: createRepositoryMatcher(exclude),
      isExcludedPath: createPathMatcher(exclude_paths),
    };
  });
}

export function isSelectedForCrawl(ctx: Context, repository: Repository): boolean {
  const { archived, forks } = requireGitHubSettings(ctx).crawl;
  const { isIncluded, isExcluded } = getMatchers(ctx);
  if (!findConfiguredOrganization(ctx, repository.owner)) return false;
  if (ctx.features.some(({ ownsRepository }) => ownsRepository?.(ctx, repository.full_name))) return false;
  if ((repository.archived && !archived) || (repository.fork && !forks)) return false;
  return isIncluded(repository.full_name) && !isExcluded(repository.full_name);
}

export function dropExcludedPaths(ctx: Context, { files, complete }: RepositoryTree): RepositoryTree {
  const { isExcludedPath } = getMatchers(ctx);
  return { complete, files: new Map([...files].filter(([path]) => !isExcludedPath(path))) };
}

/** While this stays the same, crawling the repository again would change nothing. */
export function toCrawlFingerprint(ctx: Context, repository: Repository, collectors: Collector[]): string {
  const { exclude_paths, infer, strict } = requireGitHubSettings(ctx).crawl;
  return toDigest([
    repository,
    [READER_VERSION, exclude_paths, infer, strict, inferNamespace(ctx, repository)],
    collectors.map((collector) => [collector.name, collector.dependsOn?.(ctx)]),
  ]);
}
