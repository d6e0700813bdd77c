import assert from 'node:assert/strict';
import { toBatches } from '../../shared/core/batches.ts';
import { generator } from './tools.ts';

const ENTITIES_PER_FILE = 20;
const FILES_PER_REPOSITORY = 20;
const WORDS_PER_DOC = 600;

/** Text with the skewed vocabulary of real writing, the same for the same `seed`. */
function docText(seed: number, entities) {
  let state = seed + 1;
  const random = () => (state = (state * 48_271) % 0x7fffffff) / 0x7fffffff;
  const sentences = [];
  for (let words = 0; words < WORDS_PER_DOC; words += 14) {
    const { name, description } = entities[Math.floor(random() ** 3 * entities.length)].metadata;
    sentences.push(`${name}: ${description} See case ${Math.floor(random() * 50_000)}.`);
  }
  return `# Guide ${seed}\n\n${toBatches(sentences, { count: 5 })
    .map((part) => part.join(' '))
    .join('\n\n')}\n`;
}

/** Generates a catalog and lays it out in repositories of the GitHub stand-in. */
export function foundCompany(
  github,
  { entities: count, docs = 0, perFile = ENTITIES_PER_FILE, filesPerRepository = FILES_PER_REPOSITORY },
) {
  const entities = generator.generate(count);
  const repositories = toBatches(toBatches(entities, { count: perFile }), { count: filesPerRepository });
  for (const [number, files] of repositories.entries()) {
    const contents = files.map((part, at) => [`part-${at}/catalog-info.yaml`, generator.toYaml(part)]);
    for (let doc = number; doc < docs; doc += repositories.length) {
      contents.push([`docs/guide-${doc}.md`, docText(doc, entities)]);
    }
    github.createRepository(`acme/catalog-${number}`, Object.fromEntries(contents));
  }
  return { entities, relations: generator.expectedRelations(entities), asked: generator.questions(entities) };
}

export const relationsOf = (entity) =>
  entity.relations.map(({ type, targetRef }) => `${type} ${targetRef}`).sort();

/** Checks that every entity is served with exactly its expected relations. */
export async function checkRelations(client, { entities, relations }) {
  const base = '/api/catalog/entities/by-query?limit=1000&fields=kind,metadata.name,relations';
  let seen = 0;
  for (let path = base; path;) {
    const { items, pageInfo } = (await client.get(path)).body;
    for (const item of items) assert.deepEqual(relationsOf(item), relations.get(generator.refOf(item)));
    seen += items.length;
    path = pageInfo.nextCursor && `${base}&cursor=${encodeURIComponent(pageInfo.nextCursor)}`;
  }
  assert.equal(seen, entities.length);
}
