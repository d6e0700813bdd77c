import { describe, expect, it } from 'vitest';
import { compileGlob } from '../../shared/core/glob.ts';
import { CodeOwners } from '../../shared/crawl/internal/codeowners.ts';
import { createPathMatcher } from '../../shared/crawl/patterns.ts';

describe('globs', () => {
  it.each([
    ['*.yaml', 'a.yaml', 'x/a.yaml'],
    ['**/a.yaml', 'a.yaml', 'xa.yaml'],
    ['src/**/a.yaml', 'src/x/y/a.yaml', 'a.yaml'],
    ['a/**', 'a/b/c', 'ab/c'],
    ['a.{yml,yaml}', 'a.yml', 'a.json'],
    ['v[0-9]?.y+l', 'v1a.y+l', 'v1a.yyl'],
    ['[!a]*', 'b', 'ab'],
    ['{broken', '{broken', 'broken'],
    [`${'*a'.repeat(40)}b`, `${'a'.repeat(200)}b`, 'a'.repeat(200)],
  ])('%s', (pattern, matching, other) => {
    expect([matching, other].map(compileGlob(pattern))).toEqual([true, false]);
  });
});

it.each(['samples', 'Samples/', './samples', '/samples/**', '**/a.yaml'])(
  'the setting %s excludes a path',
  (pattern) => {
    expect(['samples/x/a.yaml', 'samples-2/b.yaml'].map(createPathMatcher([pattern]))).toEqual([true, false]);
  },
);

describe('CODEOWNERS', () => {
  const owners = new CodeOwners(
    [
      '* @acme/all # the rest',
      '*.js @js',
      '/docs/ docs@acme.example',
      'api/* @acme/api',
      'logs @acme/ops',
      '/free/',
    ].join('\r\n'),
  );

  it.each([
    ['a/b.txt', ['all']],
    ['a/b.js', ['user:js']],
    ['docs/a/b.js', ['user:docs@acme.example']],
    ['a/docs/b.md', ['all']],
    ['api/a.md', ['api']],
    ['api/deep/a.md', ['all']],
    ['a/logs/b', ['ops']],
    ['free/a', []],
  ])('gives %s to the last rule that matches', (path, expected) => {
    expect(owners.findOwners(path)).toEqual(expected);
  });

  it('takes the most frequent owner when no rule covers everything', () => {
    expect(new CodeOwners('/a @acme/x\n/b @acme/y\n/c @acme/y').findMainOwner()).toBe('y');
    expect(new CodeOwners('# nobody').findMainOwner()).toBeUndefined();
  });
});
