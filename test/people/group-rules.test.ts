import { expect, it } from 'vitest';
import { getGroupRules } from '../../shared/people/group-rules.ts';

const isSynced = (pattern: string, name: string) =>
  getGroupRules({ config: { directory: { groups: [pattern] } }, memoize: (_key, make) => make() }).isSynced({
    name,
    kind: 'ordinary',
  });

it.each([
  ['eng', 'ENG', true],
  ['eng', 'engineering', false],
  ['eng-*', 'Eng-Payments', true],
  ['eng-*', 'old-eng-payments', false],
  ['*-admins', '/eng/portal-admins', true],
  ['*-admins', 'portal-admins-old', false],
  ['a*b*c', 'a-b-b-c', true],
  ['a*b*c', 'a-c-b', false],
  ['ab*ba', 'aba', false],
  ['*', '.hidden', true],
  ['[eu] (sales)?', '[EU] (Sales)?', true],
  ['[eu]', 'e', false],
])('the pattern %s and the group %s match: %s', (pattern, name, expected) => {
  expect(isSynced(pattern, name)).toBe(expected);
});
