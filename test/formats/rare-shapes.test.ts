// Shapes that public files have and the main fixtures lack.

import { expect, it } from 'vitest';
import { parse, stringify } from 'yaml';
import { readManifest } from '../../shared/formats/read.ts';
import { validateManifest } from '../../shared/formats/validate.ts';
import { toBackstageEntity, writeManifests } from '../../shared/formats/write.ts';
import { assertBackstageAccepts, messagesOf, readOne, repository } from './support.ts';

const SPEC_URL = 'https://docs.acme.example/openapi.yaml';
const gantry = (kind: string, spec: object) =>
  readOne(stringify({ apiVersion: 'gantry.io/v1', kind, metadata: { name: 'thing' }, spec }));
const shoehorn = (id: string, rest = {}) =>
  stringify({
    schemaVersion: 1,
    service: { id, name: id, type: 'service' },
    owner: [{ type: 'team', id: 'core' }],
    ...rest,
  });
const component = (spec: string, name = 'shop') =>
  `apiVersion: backstage.io/v1alpha1\nkind: Component\nmetadata:\n  name: ${name}\nspec: ${spec}\n`;

it("takes Gantry's infrastructure of an unknown type for a resource", async () => {
  expect((await gantry('Infrastructure', { type: 'mainframe' })).draft.kind).toBe('resource');
});

it('keeps the address of a remote definition, and says so where Backstage needs the text', async () => {
  const { draft } = await gantry('API', { type: 'rest', definition: SPEC_URL });
  expect(draft.spec).toEqual({ definition_url: SPEC_URL });
  expect(toBackstageEntity(draft).spec.definition).toBe(`# The definition is at ${SPEC_URL}`);
});

it("writes a team's members as Backstage's users", async () => {
  const members = ['ada@acme.example', { email: 'grace@acme.example' }, { name: 'edsger' }, 7];
  const written = toBackstageEntity({ kind: 'group', namespace: 'default', name: 'core', spec: { members } });
  expect(written.spec.members.map((member) => member.split('/').at(-1))).toEqual(['ada', 'grace', 'edsger']);
  await assertBackstageAccepts(written);
});

it.each([
  [SPEC_URL, { definition_url: SPEC_URL }, []],
  ['api/gone.yaml', undefined, [expect.stringContaining('"api/gone.yaml"')]],
])("reads Shoehorn's OpenAPI file at %s, which the repository lacks", async (openapi, spec, messages) => {
  const options = { path: '.shoehorn/shop.yml', readFile: repository({}).readFile };
  const entity = await readOne(shoehorn('shop', { interfaces: { http: { openapi } } }), options);
  expect([entity.draft.spec?.definition, entity.draft.spec?.definition_url]).toEqual([
    undefined,
    spec?.definition_url,
  ]);
  expect(messagesOf(entity)).toEqual(messages);
});

it("writes several entities as one of Shoehorn's lists", async () => {
  const drafts = await Promise.all(['shop', 'till'].map(async (id) => (await readOne(shoehorn(id))).draft));
  const written = writeManifests(drafts, 'shoehorn');
  expect(parse(written).services).toHaveLength(2);
  expect((await readManifest(written)).entities.map(({ draft }) => draft.name)).toEqual(['shop', 'till']);
});

it('knows a mold by its $schema alone', async () => {
  const text = JSON.stringify({ $schema: 'https://molds.example/workflow-v2.json', name: 'make' });
  expect(await readManifest(text)).toMatchObject({ skipped: 'mold', diagnostics: [] });
});

it("warns that a template's skeleton is not a manifest yet", async () => {
  const { errors, warnings } = await validateManifest(component('{ type: service }', '${{ values.name }}'));
  expect([errors, warnings]).toMatchObject([
    [],
    [{ message: expect.stringContaining('unrendered skeleton') }],
  ]);
});

it('names a missing file that $yaml refers to, and shortens a long name', async () => {
  const text = component(
    `{ type: service, lifecycle: production, owner: a, more: { $yaml: ./${'x'.repeat(200)} } }`,
  );
  const { entities, diagnostics } = await readManifest(text, { readFile: repository({}).readFile });
  const messages = [...entities, { diagnostics }].flatMap(messagesOf);
  expect(messages).toContainEqual(expect.stringContaining(`"./${'x'.repeat(98)}…"`));
});
