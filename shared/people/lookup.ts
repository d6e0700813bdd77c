import type { Page, Paging } from '../../schemas/common.ts';
import type { PeopleFilters, PeopleOrder, Person } from '../../schemas/people.ts';
import type { Context } from '../platform/context.ts';
import { toWebOrigin } from '../platform/github/settings.ts';
import { mapPage, pageOf } from '../platform/paging.ts';
import { simplify } from '../search/words.ts';
import { rosterOf, type Colleague, type Roster } from './roster.ts';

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
  /** Their name, addresses and usernames as `plain` gives them, each between line breaks. */
  text: string;
}

/** So that `obrien` finds O’Brien. */
const plain = (text: string) => simplify(text).replace(/['’]/g, '');

const listings = new WeakMap<Roster, Listed[]>();

/** In order of name, with which `text` begins. */
function listed(roster: Roster): Listed[] {
  const all =
    listings.get(roster) ??
    roster.colleagues
      .map((colleague) => {
        const { name, addresses, github, otherLogins } = colleague;
        return {
          colleague,
          text: plain(['', name, ...addresses, github?.login, ...otherLogins, ''].join('\n')),
        };
      })
      .sort((a, b) => (a.text < b.text ? -1 : 1));
  listings.set(roster, all);
  return all;
}

/** Takes what people paste: `@octocat`, a profile's address, `Okafor, Ada` or `Ada <ada@acme.example>`. */
function wordsOf(q: string): string[] {
  const typed = /<([^<>]+@[^<>]+)>/.exec(q)?.[1] ?? q;
  return plain(typed)
    .split(/[\s,;]+/)
    .map((word) => word.replace(/^(@|mailto:|(https?:\/\/)?[\w-]+(\.[\w-]+)+\/)|\/$/g, ''))
    .filter(Boolean);
}

/** Whole matches first, then those at the start of a name, then the rest. */
function matching(all: Listed[], words: string[]): Listed[] {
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

const SORT_VALUES: Record<PeopleOrder, (each: Listed) => string | null | undefined> = {
  name: ({ text }) => text,
  email: ({ colleague }) => colleague.email,
  github_username: ({ colleague }) => colleague.github?.login.toLowerCase(),
  last_pulled_at: ({ colleague }) => colleague.github?.pulledAt,
};

/** Those without a value come last in either direction. */
function sorted(found: Listed[], sort: string): Listed[] {
  const valueOf = SORT_VALUES[sort.replace(/^-/, '') as PeopleOrder];
  const direction = sort.startsWith('-') ? -1 : 1;
  return found
    .map((each) => ({ each, value: valueOf(each) ?? '' }))
    .sort(({ value: a }, { value: b }) => (a === b ? 0 : !a ? 1 : !b ? -1 : a < b ? -direction : direction))
    .map(({ each }) => each);
}

export type Audience = 'everyone' | 'linked';

export async function findPeople(ctx: Context, audience: Audience, { q = '', sort }: PeopleFilters) {
  const all = listed(await rosterOf(ctx));
  const words = wordsOf(q);
  const found = q.trim() ? (words.length > 0 ? matching(all, words) : []) : all;
  return (sort ? sorted(found, sort) : found)
    .map(({ colleague }) => colleague)
    .filter(({ github }) => audience === 'everyone' || github);
}

export const listPeople = async (
  ctx: Context,
  audience: Audience,
  query: PeopleFilters & Paging,
): Promise<Page<Person>> =>
  mapPage(pageOf(await findPeople(ctx, audience, query), query), (each) => presentPerson(ctx, each));
