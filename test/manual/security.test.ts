import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { REPOSITORY_ROOT } from '../support/material.ts';
import { page, tables, textsOf } from './pages.ts';

it('names every collection that organizations share', () => {
  const folder = join(REPOSITORY_ROOT, 'shared');
  const source = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.ts'))
    .map((path) => readFileSync(join(folder, path), 'utf8'))
    .join('\n');
  const declared = [...source.matchAll(/(?:name: '(\w+)',\s+)?global: true/g)].map(([, name]) => name);
  const [{ rows }] = tables(page('docs/security.md'), 'Collection');
  expect(rows.flatMap(([names]) => textsOf(names, /^code$/)).sort()).toEqual(declared.sort());
});
