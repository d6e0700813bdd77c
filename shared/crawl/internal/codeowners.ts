import { compileGlob } from '../../core/glob.ts';

/** In the order in which GitHub looks. */
export const CODEOWNERS_PATHS = ['.github/CODEOWNERS', 'CODEOWNERS', 'docs/CODEOWNERS'];

interface Rule {
  pattern: string;
  /** As `owner_ref`s, teams first. */
  owners: string[];
}

function toOwnerRefs(words: string[]): string[] {
  const teams = words.flatMap((word) => /^@[\w.-]+\/([\w.-]{1,255})$/.exec(word)?.[1] ?? []);
  const people = words.flatMap((word) => {
    const name = /^@([\w-]{1,255})$/.exec(word)?.[1] ?? /^[\w.+-]{1,64}@[\w.-]{1,190}$/.exec(word)?.[0];
    return name ? `user:${name}` : [];
  });
  return [...teams, ...people];
}

/** CODEOWNERS patterns follow .gitignore: a name matches at any depth, and a folder matches all that is in it. */
function createMatcher(pattern: string): (path: string) => boolean {
  const bare = pattern.replace(/\/$/, '');
  const glob = bare.includes('/') ? bare.replace(/^\//, '') : `**/${bare}`;
  if (pattern === '/') return () => true;
  return compileGlob(glob.endsWith('/*') && bare !== '*' ? glob : `${glob}{,/**}`);
}

export class CodeOwners {
  private readonly rules: Rule[];
  private readonly matchers = new Map<string, (path: string) => boolean>();

  constructor(text: string) {
    this.rules = text.split(/\r\n?|\n/).flatMap((line) => {
      const [pattern, ...words] = (line.split('#')[0] ?? '').trim().split(/\s+/);
      return pattern ? { pattern, owners: toOwnerRefs(words) } : [];
    });
  }

  /** The last rule that matches decides. */
  findOwners(path: string): string[] {
    const rule = this.rules.findLast(({ pattern }) => {
      const matches = this.matchers.get(pattern) ?? createMatcher(pattern);
      this.matchers.set(pattern, matches);
      return matches(path);
    });
    return rule?.owners ?? [];
  }

  /** The first owner of the catch-all rule, or else the one that the most rules name first. */
  findMainOwner(): string | undefined {
    const general = this.rules.findLast(({ pattern }) => /^\/?(\*{1,2}|\*\*\/\*)?$/.test(pattern))?.owners[0];
    const counts = new Map<string, number>();
    for (const [owner] of this.rules.map(({ owners }) => owners)) {
      if (owner) counts.set(owner, (counts.get(owner) ?? 0) + 1);
    }
    return general ?? [...counts].sort(([, a], [, b]) => b - a)[0]?.[0];
  }
}
