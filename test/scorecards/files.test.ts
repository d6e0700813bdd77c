import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import * as features from '../../functions/features.ts';
import { validateManifest } from '../../shared/formats/validate.ts';
import { toYaml } from '../../shared/formats/yaml.ts';
import { BUILT_IN } from '../../shared/scorecards/internal/built-in.ts';
import { editManifest } from '../../shared/scorecards/internal/fixes/edit-manifest.ts';
import { readScorecard } from '../../shared/scorecards/read.ts';
import { REPOSITORY_ROOT } from '../support/material.ts';
import { scorecardText } from './support.ts';

const read = (path: string) => readFileSync(join(REPOSITORY_ROOT, path), 'utf8');

describe('validating a scorecard', () => {
  it('accepts the built-in one, the demo’s and the manual’s', async () => {
    expect(readScorecard(toYaml(BUILT_IN))).toEqual({ scorecard: BUILT_IN, diagnostics: [] });
    const [, documented] = /```yaml\n(apiVersion.*?)```/s.exec(read('docs/scorecards.md'));
    for (const text of [
      documented,
      read('examples/acme/platform-scorecards/scorecards/production-readiness.yaml'),
    ]) {
      expect(await validateManifest(text, { features: Object.values(features) })).toMatchObject({
        valid: true,
        warnings: [],
        skipped: 'scorecard',
      });
    }
  });

  const check = { field: 'title' };
  it.each([
    [{ check: { feild: 'title' } }, 'feild', 'did you mean "field"'],
    [{ check: { field: 'descripton' } }, 'descripton', 'did you mean "description"'],
    [{ check: { field: 'title', files: ['a'] } }, 'check:', 'exactly one of'],
    [{ check: { files: ['a'], min: 1 } }, 'min:', 'cannot be used with files'],
    [{ check: { any: [{ field: 'title', matches: '(?=a)' }] } }, 'matches', 'not a usable pattern'],
    [{ check, level: 'Gold' }, 'level:', 'not in spec.levels'],
    [{ check, fix: { file: '../other/x', content: 'x' } }, 'file:', 'cannot be written'],
    [{ check, fix: { file: '.git/config', content: 'x' } }, 'file:', 'cannot be written'],
    [{ check, fix: { file: 'x', content: 'x', repo: 'acme/other' } }, 'repo:', 'not a known field'],
    [{ check, fix: { file: 'x', content: '{{ entity.nam }}' } }, 'content:', 'unknown placeholder'],
    [{ check, fix: { field: 'tier', value: 'tin' } }, 'value:', 'must be one of'],
  ])('points at the line of %j', async (rule, marker, problem) => {
    const text = scorecardText('x', [{ id: 'a', ...rule }]);
    const line = text.split('\n').findIndex((each) => each.includes(marker)) + 1;
    expect((await validateManifest(text, { features: Object.values(features) })).errors).toMatchObject([
      { line, message: expect.stringContaining(problem) },
    ]);
  });

  it.each([
    ['', 'is empty'],
    ['- a', 'must be object'],
    [`${scorecardText('a', [])}---\n${scorecardText('b', [])}`, 'only document'],
    [
      scorecardText('a', [
        { id: 'a', check },
        { id: 'a', check },
      ]),
      'earlier rule',
    ],
    ['#'.repeat(200_000), '128 KiB'],
  ])('refuses a whole file (%#)', (text, problem) => {
    expect(readScorecard(text)).toMatchObject({
      diagnostics: [{ message: expect.stringContaining(problem) }],
    });
  });
});

describe('editing a manifest', () => {
  const HEAD = 'apiVersion: portico/v1\nkind: Service\n';
  const BACKSTAGE = 'apiVersion: backstage.io/v1alpha1\nkind: Component\n';
  const edit = (text, field, value) =>
    editManifest(text, {
      path: 'catalog-info.yaml',
      entity: { kind: 'service', namespace: 'default', name: 'a' },
      field,
      value,
    });

  // What is between « and » is added, and what is between ‹ and › is taken out.
  it.each([
    [
      'description',
      'Does: it',
      `# Top\n${HEAD}metadata:\n    name: 'a'   # kept\n    tags: [ x,y ]«\n    description: "Does: it"»\n\n# Below\nspec: {}\n`,
    ],
    ['description', 'New', `${HEAD}metadata:\n  description: ‹""›«New» # why\n  name: a\n`],
    ['description', 'New', `${HEAD}metadata:\n  description:« New» # why\n  name: a\n`],
    ['description', 'New', `${HEAD}metadata:\n  description: ‹|\n    Old\n    text›«New»\n  name: a\n`],
    [
      'description',
      'New',
      `${HEAD}metadata:\n  name: a\n  links:\n  - title: x\n    url: https://x.example # end«\n  description: New»\n  # after\nspec: {}`,
    ],
    ['description', 'New', `${HEAD}metadata: { name: a«, "description": "New"» }\n`],
    [
      'description',
      'New',
      `\uFEFF${HEAD}metadata:\n  name: a«\n  description: New»\n`.replaceAll('\n', '\r\n'),
    ],
    ['tier', 'gold', `${HEAD}metadata:\n  name: a«\nspec:\n  tier: gold»\n`],
    [
      'owner',
      'web',
      `${BACKSTAGE}metadata:\n  name: b\nspec:\n  type: service\n---\n${BACKSTAGE}metadata:\n  name: a\nspec:\n  type: service«\n  owner: web»\n`,
    ],
    [
      'owner',
      'web',
      `schemaVersion: 1\nservice: {id: a, name: A, type: service}«\nowner:\n  - type: team\n    id: web»\n`,
    ],
    [
      'description',
      'New',
      `{\n  "apiVersion": "portico/v1",\n  "kind": "Service",\n  "metadata": {\n    "name": "a"«,\n    "description": "New"»\n  }\n}\n`,
    ],
  ])('sets the %s and leaves every other byte (%#)', async (field, value, marked) => {
    const before = marked.replace(/«.*?»|[‹›]/gs, '');
    expect(await edit(before, field, value)).toBe(marked.replace(/‹.*?›|[«»]/gs, ''));
  });

  it('declines what the format cannot say, or what would change another entity', async () => {
    expect(
      await edit(`${BACKSTAGE}metadata: {name: a}\nspec: {type: service}\n`, 'tier', 'gold'),
    ).toBeUndefined();
    const shared = `- {apiVersion: portico/v1, kind: Service, metadata: {name: a}, spec: &s {tier: low}}\n- {apiVersion: portico/v1, kind: Service, metadata: {name: b}, spec: *s}\n`;
    expect(await edit(shared, 'tier', 'gold')).toBeUndefined();
  });
});
