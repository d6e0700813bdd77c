import { takeBest } from '../search/matches.ts';
import { buildSnippet } from '../search/snippet.ts';
import type { SearchSource } from '../search/source.ts';
import { defineTextIndex } from '../search/text-index.ts';
import { toPersonPath } from './addresses.pure.ts';
import { loadRoster, type Colleague, type Roster } from './roster.ts';

interface Card {
  name: string;
  email: string;
  login: string | undefined;
  title: string | undefined;
}

const toCard = ({ name, email, github, account }: Colleague): Card => ({
  name,
  email,
  login: github?.login,
  title: account?.title ?? undefined,
});

const CardIndex = defineTextIndex<Card>(({ name, email, login }) => ({
  name: login,
  title: name,
  keywords: [email],
}));

/** A person is joined from several records, so the index follows the roster and not the replica. */
class PeopleIndex {
  readonly index = new CardIndex();
  private cards = new Map<string, Card>();
  private roster: Roster | undefined;

  follow(roster: Roster): void {
    if (roster === this.roster) return;
    const cards = new Map(roster.colleagues.map((colleague) => [colleague.email, toCard(colleague)]));
    for (const id of new Set([...this.cards.keys(), ...cards.keys()])) {
      const card = cards.get(id);
      if (JSON.stringify(card) !== JSON.stringify(this.cards.get(id))) this.index.apply(id, card);
    }
    [this.cards, this.roster] = [cards, roster];
  }
}

export const searchSource: SearchSource = {
  type: 'person',
  permission: 'people:read',
  async find(ctx, query, count) {
    const people = ctx.memoize(PeopleIndex, () => new PeopleIndex());
    people.follow(await loadRoster(ctx));
    const { all, words } = people.index.search(query, { nearNames: true });
    const top = takeBest(all, count).map(({ id, score, value: { name, email, login, title } }) => ({
      id,
      score,
      hit: () => ({
        type: 'person' as const,
        name: email,
        title: name,
        url: toPersonPath(email),
        context: title ?? 'person',
        ...buildSnippet(login ? `${email} · ${login} on GitHub` : email, words),
      }),
    }));
    return { total: all.length, top };
  },
};
