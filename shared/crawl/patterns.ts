// The settings that choose repositories and files. Case is ignored, so that an exclusion never misses by it.

import { compileGlob } from '../core/glob.ts';

function createMatcher(globs: string[]): (text: string) => boolean {
  const matchers = globs.map((glob) => compileGlob(glob.toLowerCase()));
  return (text) => matchers.some((matches) => matches(text.toLowerCase()));
}

/** Matches `owner/name`. A pattern with no owner stands for any. */
export const createRepositoryMatcher = (patterns: string[]) =>
  createMatcher(patterns.map((pattern) => (pattern.includes('/') ? pattern : `*/${pattern}`)));

/** Matches paths from a repository's root. A folder stands for all that is in it. */
export const createPathMatcher = (patterns: string[]) =>
  createMatcher(
    patterns.map((pattern) => pattern.replace(/^\.?\/|\/$/g, '')).flatMap((path) => [path, `${path}/**`]),
  );
