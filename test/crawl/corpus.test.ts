import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parseAllDocuments } from 'yaml';
import { loadCatalog } from '../../shared/catalog/entity-index.ts';
import { scratchDir } from '../support/basics.ts';
import { material } from '../support/material.ts';
import { startCrawling } from './support.ts';

const corpus = material('corpus');
const contentOf = (file: string) => readFileSync(join(corpus, file));

function expectedReferences() {
  const rows = parse<Record<string, string>>(contentOf('backstage/EXPECTED.tsv'), {
    delimiter: '\t',
    columns: true,
    quote: false,
    relax_column_count: true,
  });
  return rows
    .filter((row) => row.accepted === 'yes' && !row.entity_ref.startsWith('location:'))
    .map((row) => row.entity_ref);
}

const shoehornIds = (file: string): string[] =>
  parseAllDocuments(contentOf(file).toString())
    .map((document) => document.toJS())
    .flatMap((value) => value?.services ?? value ?? [])
    .map((entry) => String(entry.service?.id ?? entry.id).toLowerCase());

describe.skipIf(!corpus)('real files, each as a repository', () => {
  // A file is named `owner__repository__folder__name`.
  it.each([
    ['its own path', (name: string) => name.split('__').slice(2).join('/')],
    ['its whole name', (name: string) => name],
    ['catalog-info.yaml', () => 'catalog-info.yaml'],
  ])('under %s', async (_, pathOf) => {
    const reposDir = scratchDir();
    onTestFinished(() => rmSync(reposDir, { recursive: true }));
    const filesIn = (folder: string) =>
      readdirSync(join(corpus, folder)).flatMap((name) => (/\.ya?ml$/.test(name) ? `${folder}/${name}` : []));
    for (const [at, file] of ['backstage', 'backstage-templates', 'shoehorn'].flatMap(filesIn).entries()) {
      const path = join(reposDir, `acme/repo-${at}`, pathOf(file.split('/')[1]));
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, contentOf(file));
    }
    const { crawl, context } = await startCrawling({ reposDir });
    expect((await crawl()).status).toBe('succeeded');

    const described = (await loadCatalog(context())).rows().filter(({ entity }) => !entity.inferred);
    const references = described.map(({ entity, origin }) =>
      `${origin.kind}:${entity.namespace}/${entity.name}`.toLowerCase(),
    );
    const names = described.map(({ entity }) => entity.name.toLowerCase());
    const [backstage, shoehorn] = [expectedReferences(), filesIn('shoehorn').flatMap(shoehornIds)];
    expect(Math.min(backstage.length, shoehorn.length)).toBeGreaterThan(20);
    expect(backstage.filter((reference) => !references.includes(reference))).toEqual([]);
    expect(shoehorn.filter((id) => !names.includes(id))).toEqual([]);
  });
});
