import type { Page, Paging } from '../../schemas/common.ts';
import type { PeopleFilters, PeopleSortField, Person } from '../../schemas/people.ts';
import type { Context } from '../platform/context.ts';
import { toWebOrigin } from '../platform/github/settings.ts';
import { mapPage, toPage } from '../platform/paging.ts';
import { simplifyText } from '../search/words.ts';
import { loadRoster, type Colleague, type Roster } from './roster.ts';

export function presentPerson({ config }: Context, { name, email, account, github }: Colleague): Person {
  return {
    name,
    email,
    title: account?.title ?? null,
    department: account?.department ?? null,
    github_username: github?.login ?? null,
    github_url: github ? `${toWebOrigin(config.github).origin}/${github.login}` : null,
    link_source: github?.source ?? null,
    last_pulled_at: github?.pulledAt ?? null,
  };
}

interface Listed {
  colleague: Colleague;
  /** Their name, addresses and usernames, normalized, each between line breaks. */
  text: string;
}

/** So that `obrien` finds O’Brien. */
const normalize = (text: string) => simplifyText(text).replace(/['’]/g, '');

const listings = new WeakMap<Roster, Listed[]>();

/** In order of name, with which `text` begins. */
function indexRoster(roster: Roster): Listed[] {
  const all =
    listings.get(roster) ??
    roster.colleagues
      .map((colleague) => {
        const { name, addresses, github, otherLogins } = colleague;
        return {
          colleague,
          text: normalize(['', name, ...addresses, github?.login, ...otherLogins, ''].join('\n')),
        };
      })
      .sort((a, b) => (a.text < b.text ? -1 : 1));
  listings.set(roster, all);
  return all;
}

/** Takes what people paste: `@octocat`, a profile's address, `Okafor, Ada` or `Ada <ada@acme.example>`. */
function parseWords(q: string): string[] {
  const typed = /<([^<>]+@[^<>]+)>/.exec(q)?.[1] ?? q;
  return normalize(typed)
    .split(/[\s,;]+/)
    .map((word) => word.replace(/^(@|mailto:|(https?:\/\/)?[\w-]+(\.[\w-]+)+\/)|\/$/g, ''))
    .filter(Boolean);
}

/** Whole matches first, then those at the start of a name, then the rest. */
function findMatches(all: Listed[], words: string[]): Listed[] {
  const phrase = words.join(' ');
  const ranks: [Listed[], Listed[], Listed[]] = [[], [], []];
  for (const each of all) {
    const { text } = each;
    if (!words.every((word) => text.includes(word))) continue;
    const begins = text.includes(`\n${phrase}`) || text.includes(` ${phrase}`);
    ranks[text.includes(`\n${phrase}\n`) ? 0 : begins ? 1 : 2].push(each);
  }
  return ranks.flat();
}

const SORT_VALUES: Record<PeopleSortField, (each: Listed) => string | null | undefined> = {
  name: ({ text }) => text,
  email: ({ colleague }) => colleague.email,
  github_username: ({ colleague }) => colleague.github?.login.toLowerCase(),
  last_pulled_at: ({ colleague }) => colleague.github?.pulledAt,
};

/** Those without a value come last in either direction. */
function sortPeople(found: Listed[], sort: string): Listed[] {
  const getValue = SORT_VALUES[sort.replace(/^-/, '') as PeopleSortField];
  const direction = sort.startsWith('-') ? -1 : 1;
  return found
    .map((each) => ({ each, value: getValue(each) ?? '' }))
    .sort(({ value: a }, { value: b }) => (a === b ? 0 : !a ? 1 : !b ? -1 : a < b ? -direction : direction))
    .map(({ each }) => each);
}

export type PeopleScope = 'everyone' | 'linked';

export async function searchPeople(ctx: Context, audience: PeopleScope, { q = '', sort }: PeopleFilters) {
  const all = indexRoster(await loadRoster(ctx));
  const words = parseWords(q);
  const found = q.trim() ? (words.length > 0 ? findMatches(all, words) : []) : all;
  return (sort ? sortPeople(found, sort) : found)
    .map(({ colleague }) => colleague)
    .filter(({ github }) => audience === 'everyone' || github);
}

export const listPeople = async (
  ctx: Context,
  audience: PeopleScope,
  query: PeopleFilters & Paging,
): Promise<Page<Person>> =>
  mapPage(toPage(await searchPeople(ctx, audience, query), query), (each) => presentPerson(ctx, each));
