import { expect, test } from 'vitest';
import { formatFileUrl, parseFileUrl, parseRepositoryName, toWebUrl } from '../../shared/core/repository.ts';

const SHOP = 'https://github.com/acme/shop';

test.each([
  ['acme/shop', 'acme', 'shop'],
  ['Acme/.github', 'Acme', '.github'],
  ['acme/shop.js/', 'acme', 'shop.js'],
  [`${SHOP}.git`, 'acme', 'shop'],
  ['https://git.example.com:8443/group/acme/shop.git/', 'acme', 'shop'],
  ['acme', 'acme', ''],
  ['', '', ''],
])('"%s" is owned by "%s" and named "%s"', (text, owner, repo) => {
  expect(parseRepositoryName(text)).toEqual({ owner, repo });
});

test.each([
  ['git@github.com:acme/shop.git', SHOP],
  ['ssh://git@ssh.github.com:443/acme/shop.git', SHOP],
  [`${SHOP}/`, SHOP],
  ['oci://registry.example.com/shop', undefined],
])('the remote %s is at %s', (remote, expected) => expect(toWebUrl(remote)).toBe(expected));

test.each([
  [null, {}, 'blob/HEAD'],
  ['main', { view: 'edit' }, 'edit/main'],
  ['main', { ref: 'v#1' }, 'blob/v%231'],
] as const)('on %s with %o, a file is under %s', (default_branch, options, place) => {
  const url = formatFileUrl({ html_url: SHOP, default_branch }, 'docs/a b.md', options);
  expect(url).toBe(`${SHOP}/${place}/docs/a%20b.md`);
  expect(parseFileUrl(url, SHOP)).toBe(place.startsWith('blob') ? '/docs/a b.md' : undefined);
});
