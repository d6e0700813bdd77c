import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { compareByRank, takeBest } from '../../shared/search/matches.ts';
import { buildSnippet } from '../../shared/search/snippet.ts';
import { TextIndex } from '../../shared/search/text-index.ts';

function indexOf(...records) {
  const index = new TextIndex((record) => record);
  for (const record of records) index.apply(record.name ?? record, record.name ? record : { name: record });
  return index;
}
const ranked = (index, query, options?) =>
  index
    .search(query, options)
    .all.sort(compareByRank)
    .map(({ id }) => id);

describe('matching', () => {
  test.each([
    ['payment service', 'PaymentService'],
    ['service', 'PaymentService'],
    ['paymentservice', 'PaymentService'],
    ['PaymentService', 'core-payment-service'],
    ['check out', 'checkout'],
    ['parser', 'XMLParser'],
    ['github', 'GitHub-sync'],
    ['bar', 'foo_bar.baz'],
    ['cafe', 'Café'],
    ['café', 'cafe'],
    ['cafe\u0301', 'Café'],
    ['strasse', 'Straße'],
    ['lodz', 'Łódź'],
    ['api', 'ＡＰＩ'],
    ['платеж', 'Платёжный шлюз'],
    ['支付', '统一支付网关'],
    ['关', '统一支付网关'],
    ['支付网关', '统一支付网关'],
    ['サービス', '決済サービス基盤'],
    ['api 決済', '決済API'],
    ['결제', '간편결제서비스'],
    ['ledgre', 'ledger'],
    ['edger', 'ledger'],
    ['leddger', 'ledger'],
    ['kedger', 'ledger'],
    ['constructor', 'constructor'],
  ])('%s finds %s', (query, name) => expect(ranked(indexOf(name, 'other'), query)).toEqual([name]));

  test.each([
    ['tech', 'team'],
    ['cat', 'car'],
    ['node12', 'node13'],
    ['ldegre', 'ledger'],
    ['ledger nothing', 'ledger'],
    ['支出', '统一支付网关'],
    ['', 'ledger'],
    ['.* (', 'ledger'],
  ])('%s does not find %s', (query, name) =>
    expect(ranked(indexOf(name), query, { nearNames: true })).toEqual([]),
  );

  test('a typo counts only for a word that matches nothing as it is', () => {
    const index = indexOf('quota-api', 'quote-api');
    expect(ranked(index, 'quota')).toEqual(['quota-api']);
    index.apply('quota-api', undefined);
    expect(ranked(index, 'quota')).toEqual(['quote-api']);
  });
});

test('the order is exact name, title, prefix, other words by field, then a typo', () => {
  const records = [
    { name: 'ledger' },
    { name: 'books', title: 'Ledger' },
    { name: 'ledger-db' },
    { name: 'ledgers' },
    { name: 'old-ledger' },
    { name: 'tagged', keywords: ['ledger'] },
    { name: 'often', text: 'ledger '.repeat(100) },
    { name: 'once', text: 'Writes to the ledger' },
    { name: 'ledgar' },
  ];
  expect(ranked(indexOf(...records.toReversed()), 'ledger', { nearNames: true })).toEqual(
    records.map(({ name }) => name),
  );
});

test('an index that has seen any changes answers like a new one', () => {
  const word = fc.constantFrom('cart', 'card', 'cargo', 'order', 'border', 'pay');
  const text = fc.array(word, { minLength: 1, maxLength: 3 }).map((words) => words.join(' '));
  const change = fc.tuple(fc.nat(20), fc.option(fc.record({ name: text, text }), { nil: undefined }));
  const sameAnswers = (changes, query) => {
    const [used, fresh] = [indexOf(), indexOf()];
    for (const [id, record] of changes) used.apply(String(id), record);
    for (const [id, record] of new Map(changes)) fresh.apply(String(id), record);
    expect(used.search(query).all.sort(compareByRank)).toEqual(fresh.search(query).all.sort(compareByRank));
  };
  fc.assert(fc.property(fc.array(change), text, sameAnswers));
  // Enough changes for the gaps to be closed more than once.
  sameAnswers(fc.sample(change, 4000), 'car');
});

test('the best few are the beginning of the whole order', () => {
  fc.assert(
    fc.property(
      fc.array(fc.nat(5), { maxLength: 200, size: 'max' }),
      fc.integer({ min: 1, max: 30 }),
      (scores, count) => {
        const matches = scores.map((score, at) => ({ id: String(at), score }));
        expect(takeBest(matches, count)).toEqual(matches.toSorted(compareByRank).slice(0, count));
      },
    ),
  );
});

test.each([
  [`${'filler '.repeat(200)}the Café opens ${'later '.repeat(100)}`, 'cafe', 'Café'],
  [`${'😀'.repeat(301)}x统一支付网关${'😀'.repeat(300)}`, '支付', '支付'],
  [`discard ${'filler '.repeat(200)}a giftCard`, 'card', 'Card'],
])('a snippet is cut around the match, which it points out (%#)', (text, word, shown) => {
  const { snippet, highlights } = buildSnippet(text, [word]);
  expect(highlights.map(({ start, end }) => snippet.slice(start, end))).toEqual([shown]);
  expect(snippet.length).toBeLessThan(200);
  expect(snippet).not.toMatch(/\p{Cs}/u);
});
