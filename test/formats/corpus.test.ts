import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, it } from 'vitest';
import { parseAllDocuments } from 'yaml';
import { foldCase, toOwnerKey } from '../../shared/core/reference.ts';
import { isManifestPath, mayBeManifestPath, readManifest } from '../../shared/formats/read.ts';
import { validateManifest } from '../../shared/formats/validate.ts';
import { toBackstageEntity, writeManifests } from '../../shared/formats/write.ts';
import { material } from '../support/material.ts';
import { assertBackstageAccepts } from './support.ts';

const corpus = material('corpus');
const bytesOf = (file: string) => readFileSync(join(corpus, file));
/** A file is named `owner__repository__folder__name`. */
const pathOf = (file: string) => file.split('__').slice(2).join('/');
const filesIn = (folder: string) =>
  corpus ? readdirSync(join(corpus, folder)).map((name) => `${folder}/${name}`) : [];
const rows = corpus
  ? parse<Record<string, string>>(bytesOf('backstage/EXPECTED.tsv'), {
      delimiter: '\t',
      columns: true,
      quote: false,
      relax_column_count: true,
    })
  : [];

const RELATION_TYPES = {
  system: 'partOf',
  domain: 'partOf',
  subcomponentOf: 'partOf',
  subdomainOf: 'partOf',
  providesApis: 'providesApi',
  consumesApis: 'consumesApi',
  parent: 'childOf',
  children: 'parentOf',
  members: 'hasMember',
};

/** Backstage's reason for a rejection, and what ours must say. */
const CAUSES: [RegExp, (match: RegExpExecArray) => string][] = [
  [
    /additional properties \((\w+)\)|Unknown field (\w+)/,
    (match) => `${match[1] ?? match[2]} is not a known field`,
  ],
  [/missingProperty: (\w+)/, (match) => `${match[1]} is required`],
  [/"tags\.(\d+)" is not valid/, (match) => `metadata.tags[${match[1]}] must be`],
  [/\$\{\{|directive indicator/, () => 'unrendered skeleton'],
  [/"metadata\.name" is not valid/, () => 'metadata.name must be at most 63'],
  [/\/spec\/(\w+) must be string/, (match) => `spec.${match[1]} `],
  [/^(.*) at line \d+/, (match) => match[1]],
  [/inline text/, () => '$text that is not a path'],
  [/same repository/, () => 'same repository'],
  [/missing or empty kind/, () => 'must name the kind'],
  [/v1beta2/, () => 'apiVersion must be'],
  [/unknown kind/, () => 'unknown kind'],
];

async function examine(row: Record<string, string>) {
  const [bytes, path] = [bytesOf(row.file), pathOf(row.file)];
  const text = bytes.toString();
  const document = parseAllDocuments(text)[Number(row.document) - 1];
  const [from, to] = [document.range[0], document.range[2] - 1].map(
    (offset) => text.slice(0, offset).split('\n').length,
  );
  const within = ({ line }) => line >= from && line <= to;
  const { errors, warnings, skipped } = await validateManifest(bytes, { path });
  const { entities, locations } = await readManifest(bytes, { path, strict: true });
  return {
    document,
    errors: errors.filter(within),
    remarks: [...errors, ...warnings].filter((each) => skipped ?? within(each)),
    draft: entities.find(within)?.draft,
    locations: locations.filter(within),
  };
}

describe.skipIf(!corpus)('real Backstage files', () => {
  const accepted = rows.filter((row) => row.accepted === 'yes');

  it.each(accepted)('$entity_ref is valid, has its references and is written back alike', async (row) => {
    const { document, errors, remarks, draft, locations } = await examine(row);
    expect(errors).toEqual([]);
    expect(isManifestPath(pathOf(row.file)) || mayBeManifestPath(pathOf(row.file))).toBe(true);
    if (row.entity_ref.startsWith('location:')) return expect([...locations, ...remarks]).not.toEqual([]);

    expect(foldCase(`${draft.origin.kind}:${draft.namespace}/${draft.name}`)).toBe(row.entity_ref);
    const expected = row.references.split(/ (?=\w+=)/).filter(Boolean);
    const found = (draft.relations ?? []).map(({ type, target }) => `${type}=${foldCase(target)}`);
    if (draft.owner_ref) found.push(`owner=${toOwnerKey(draft.owner_ref)}`);
    expect(found.sort()).toEqual(
      expected.map((each) => each.replace(/^\w+/, (key) => RELATION_TYPES[key] ?? key)).sort(),
    );

    const original = document.toJS();
    const written = toBackstageEntity(draft);
    // A definition that could not be fetched has to be replaced by text.
    if (original.spec.definition?.$text) original.spec.definition = written.spec.definition;
    expect(written).toEqual(original);
  });

  it.each(rows.filter((row) => row.accepted === 'no'))('names the cause: $reason', async (row) => {
    const { remarks } = await examine(row);
    const [pattern, cause] = CAUSES.find(([each]) => each.test(row.reason));
    expect(remarks.map(({ message }) => message).join('\n')).toContain(cause(pattern.exec(row.reason)));
  });
});

describe.skipIf(!corpus)('real files of the other formats', () => {
  const entityFiles = ['shoehorn', 'gantry', 'forgeportal']
    .flatMap(filesIn)
    .filter((file) => !file.endsWith('plugin.json'));

  it.each(entityFiles)('%s imports, and converts to valid files', async (file) => {
    const { entities, unreadable } = await readManifest(bytesOf(file), { path: pathOf(file) });
    const drafts = entities.map(({ draft }) => draft);
    expect(unreadable).toBe(0);
    expect(drafts.map(({ origin }) => origin.format)).toContain(file.split('/')[0]);

    for (const draft of drafts) await assertBackstageAccepts(toBackstageEntity(draft));
    for (const format of ['portico', 'backstage', 'shoehorn'] as const) {
      expect((await validateManifest(writeManifests(drafts, format))).errors).toEqual([]);
    }
  });

  it.each(filesIn('molds'))('%s is passed over as a mold', async (file) => {
    expect(await readManifest(bytesOf(file), { path: pathOf(file) })).toMatchObject({
      skipped: 'mold',
      diagnostics: [],
    });
  });
});
