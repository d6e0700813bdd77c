import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { INDEX_FILE } from '../../scripts/index-file.ts';
import { buildIndexFile } from '../../shared/platform/google/indexes.ts';

it('firestore.indexes.json is what npm run indexes would write', () => {
  // In a process of its own, since this one also knows the collections that other tests have declared.
  const script =
    "console.log(JSON.stringify(await (await import('./scripts/index-file.ts')).listNeededIndexes()))";
  const needed = execFileSync(process.execPath, ['--import', 'tsx', '--input-type=module', '--eval', script]);
  expect(JSON.parse(readFileSync(INDEX_FILE, 'utf8'))).toEqual(JSON.parse(String(needed)));
});

const indexesOf = (...shapes) =>
  buildIndexFile([{ name: 'runs', queries: { ...shapes } }]).indexes.map(({ fields }) =>
    fields.map(({ fieldPath, order }) => (order === 'DESCENDING' ? `-${fieldPath}` : fieldPath)).join(' '),
  );

it.each([
  [[{ equal: ['a', 'b'], optional: ['c'] }], []],
  [[{ orderBy: 'at', descending: true }], []],
  [[{ equal: ['b', 'a'], orderBy: 'at' }], ['a b at']],
  [[{ equal: ['a'], optional: ['b', 'c'], orderBy: 'at', descending: true }], ['a -at', 'b -at', 'c -at']],
  [
    [
      { equal: ['a'], orderBy: 'at' },
      { optional: ['a'], orderBy: 'at' },
    ],
    ['a at'],
  ],
])('the queries %j need the indexes %j', (shapes, expected) =>
  expect(indexesOf(...shapes)).toEqual(expected),
);

it.each([{ descending: true }, { equal: ['at'], orderBy: 'at' }])('no index can serve %j', (shape) => {
  expect(() => indexesOf(shape)).toThrow(/^runs\./);
});

it('bodies are never indexed, and only a collection that expires has a TTL', () => {
  expect(buildIndexFile([{ name: 'logins', expiresAt: () => 1 }, { name: 'audit' }]).fieldOverrides).toEqual([
    { collectionGroup: 'audit', fieldPath: 'body', indexes: [] },
    { collectionGroup: 'logins', fieldPath: 'body', indexes: [] },
    { collectionGroup: 'logins', fieldPath: 'expires_at', ttl: true, indexes: [] },
  ]);
});
