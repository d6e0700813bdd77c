import type { Repository } from '../core/repository.ts';
import type { Context } from '../platform/context.ts';
import { digestOf } from '../platform/digest.ts';
import { configuredOrganization, githubSettings } from '../platform/github/settings.ts';
import type { Tree } from '../platform/github/tree.ts';
import type { Collector } from './collector.ts';
import { inferredNamespace } from './inference.ts';
import { READER_VERSION } from './manifest-memory.ts';
import { pathMatcher, repositoryMatcher } from './patterns.ts';

declare module '../platform/feature.ts' {
  interface Feature {
    /** True keeps the crawl out of a repository whose files the feature reads itself. */
    ownsRepository?: (ctx: Context, fullName: string) => boolean;
  }
}

function matchersOf(ctx: Context) {
  return ctx.remember(matchersOf, () => {
    const { include, exclude, exclude_paths } = githubSettings(ctx).crawl;
    return {
      isIncluded: repositoryMatcher(include.length > 0 ? include : ['*']),
      isExcluded: repositoryMatcher(exclude),
      isExcludedPath: pathMatcher(exclude_paths),
    };
  });
}

/** Whether the settings have this repository crawled. */
export function isSelected(ctx: Context, repository: Repository): boolean {
  const { archived, forks } = githubSettings(ctx).crawl;
  const { isIncluded, isExcluded } = matchersOf(ctx);
  if (!configuredOrganization(ctx, repository.owner)) return false;
  if (ctx.features.some(({ ownsRepository }) => ownsRepository?.(ctx, repository.full_name))) return false;
  if ((repository.archived && !archived) || (repository.fork && !forks)) return false;
  return isIncluded(repository.full_name) && !isExcluded(repository.full_name);
}

export function withoutExcludedPaths(ctx: Context, { files, complete }: Tree): Tree {
  const { isExcludedPath } = matchersOf(ctx);
  return { complete, files: new Map([...files].filter(([path]) => !isExcludedPath(path))) };
}

/** While this stays the same, crawling the repository again would change nothing. */
export function fingerprintOf(ctx: Context, repository: Repository, collectors: Collector[]): string {
  const { exclude_paths, infer, strict } = githubSettings(ctx).crawl;
  return digestOf([
    repository,
    [READER_VERSION, exclude_paths, infer, strict, inferredNamespace(ctx, repository)],
    collectors.map((collector) => [collector.name, collector.dependsOn?.(ctx)]),
  ]);
}
