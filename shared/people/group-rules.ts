import type { Context } from '../platform/context.ts';
import type { TrustedGroup } from './records.ts';

type Named = Pick<TrustedGroup, 'name' | 'kind'>;

/** Only `*` is special, since group names often hold brackets and slashes. */
function matchesPattern(pattern: string, name: string): boolean {
  const [first = '', ...middle] = pattern.split('*');
  const last = middle.pop();
  if (last === undefined) return name === first;
  let end = first.length;
  for (const part of middle) {
    const start = name.indexOf(part, end);
    if (start < 0) return false;
    end = start + part.length;
  }
  return name.startsWith(first) && name.slice(end).endsWith(last);
}

const createMatcher = (patterns: string[] | undefined) =>
  patterns &&
  ((name: string) => patterns.some((pattern) => matchesPattern(pattern.toLowerCase(), name.toLowerCase())));

/** Which of the directory's groups are synced, which are teams and which are distribution lists. */
export const getGroupRules = (ctx: Context) =>
  ctx.memoize(createMatcher, () => {
    const { groups, teams, lists } = ctx.config.directory ?? {};
    const [synced, team, list] = [groups, teams, lists].map(createMatcher);
    return {
      isSynced: ({ name }: Named) => synced?.(name) ?? true,
      isTeam: ({ name, kind }: Named) => team?.(name) ?? (kind === 'ordinary' && !list?.(name)),
      isList: ({ name, kind }: Named) => kind === 'distribution' || (list?.(name) ?? true),
    };
  });
