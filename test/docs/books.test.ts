import { expect, test } from 'vitest';
import { planBooks } from '../../shared/docs/internal/crawl/books.ts';
import { readMkDocs } from '../../shared/docs/internal/crawl/mkdocs.ts';

const entity = (name, path, more = {}) => ({
  path,
  draft: { kind: 'service', namespace: 'default', name, ...more },
});
const techDocs = (reference) => ({ annotations: { 'backstage.io/techdocs-ref': reference } });

/** The paths of each entity's docs, by its name. */
function plan(entities, files, mkdocs = {}) {
  const books = planBooks(entities, {
    repositoryUrl: 'https://github.com/acme/shop',
    markdown: new Set(files),
    mkdocs: new Map(Object.entries(mkdocs).map(([folder, text]) => [folder, readMkDocs(text)])),
  });
  return Object.fromEntries(
    books.flatMap(({ entity_keys, outline }) =>
      (entity_keys.length > 0 ? entity_keys : ['/nobody']).map((key) => [
        key.split('/')[1],
        outline.flatMap(({ path }) => path ?? []),
      ]),
    ),
  );
}

test('in a monorepo, docs go to the nearest manifest', () => {
  const entities = [
    entity('a', 'apps/a/catalog-info.yaml'),
    entity('b', 'apps/b/.shoehorn/manifest.yml'),
    entity('c', 'apps/c/entity.yaml'),
  ];
  const files = [
    'README.md',
    'apps/a/README.md',
    'apps/a/docs/x.md',
    'apps/b/docs/y.md',
    'apps/b/src/notes.md',
  ];
  expect(plan(entities, files)).toEqual({
    a: ['apps/a/README.md', 'apps/a/docs/x.md'],
    b: ['apps/b/docs/y.md'],
    nobody: ['README.md'],
  });
});

test("a lone manifest in a folder of its own gets the repository's docs, and a team gets none", () => {
  const entities = [
    entity('a', 'deploy/catalog-info.yaml'),
    entity('t', 'catalog-info.yaml', { kind: 'group' }),
  ];
  expect(plan(entities, ['README.md', 'docs/x.md'])).toEqual({ a: ['README.md', 'docs/x.md'] });
});

test('a README is found as people spell it, and a nav entry may point into a page', () => {
  const files = ['Readme.MD', 'docs/a.md', 'docs/b.md'];
  expect(plan([entity('a', 'catalog-info.yaml')], files, { '': 'nav: [b.md#set-up, a.md]' })).toEqual({
    a: ['Readme.MD', 'docs/b.md', 'docs/a.md'],
  });
});

test.each([
  ['dir:.', {}, 'docs/x.md'],
  ['dir:.', { '': 'docs_dir: manual/' }, 'manual/y.md'],
  ['dir:./site', {}, 'site/docs/z.md'],
  ['dir:/manual', {}, 'manual/y.md'],
  ['dir:site', { site: 'docs_dir: ../manual' }, 'manual/y.md'],
  ['url:https://github.com/acme/shop/tree/main/site', {}, 'site/docs/z.md'],
  ['url:https://github.com/acme/other/tree/main/site', {}, 'docs/x.md'],
  ['dir:../../site', {}, 'docs/x.md'],
])('the reference %s with %j leads to %s', (reference, mkdocs, path) => {
  const files = ['docs/x.md', 'manual/y.md', 'site/docs/z.md'];
  expect(plan([entity('a', 'catalog-info.yaml', techDocs(reference))], files, mkdocs).a).toEqual([path]);
});

test("without a nav, each folder's index comes first and numbers count up", () => {
  const ordered = [
    'docs/index.md',
    'docs/2-b.md',
    'docs/10-a.md',
    'docs/api/README.md',
    'docs/api/auth.md',
    'docs/api-old/v1.md',
  ];
  expect(plan([entity('a', null)], [...ordered.toReversed(), 'docs/node_modules/x/README.md'])).toEqual({
    a: ordered,
  });
});

test('files that a manifest names are found from its folder or the root, and never outside', () => {
  const spec = {
    readme: { path: 'ABOUT.md' },
    runbooks: [
      { path: './ops/down.md' },
      { path: 'shared/down.md' },
      { path: '../../../etc/x.md' },
      { title: 'No path' },
      7,
    ],
    changelog: { path: 'CHANGES.md' },
    doc_links: [{ title: 'Design', path: './design.md#top' }],
  };
  const files = ['a/ABOUT.md', 'a/design.md', 'a/ops/down.md', 'shared/down.md', 'a/CHANGES.md'];
  expect(plan([entity('a', 'a/.shoehorn/manifest.yml', { spec })], files)).toEqual({ a: files });
});

test('a techdocs-ref may name another folder that has docs, or the docs folder itself', () => {
  const entities = [
    entity('a', 'a/catalog-info.yaml', techDocs('dir:../site')),
    entity('b', 'b/catalog-info.yaml', techDocs('dir:./guides')),
  ];
  expect(plan(entities, ['site/docs/x.md', 'site/notes.md', 'b/guides/y.md'])).toEqual({
    a: ['site/docs/x.md'],
    b: ['b/guides/y.md'],
  });
});
