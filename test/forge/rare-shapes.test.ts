// What public molds use and the main fixtures lack.

import { afterAll, beforeAll, expect, test } from 'vitest';
import { json, onRepo, startForge, SUCCEEDED, teamManifest, textInputs, TRUSTED } from './support.ts';

const lookUp = (id: string, config: object) => ({ id, adapter: 'catalog', config });
const copy = (inputs: object) => ({
  inputs: textInputs('name'),
  steps: [onRepo('make', 'github.repo.create'), onRepo('copy', 'github.template.apply', inputs)],
});
const MOLDS = {
  lists: {
    steps: [
      lookUp('teams', { operation: 'list_teams', filters: { limit: 1 } }),
      lookUp('all', { operation: 'list_entities', filters: { kind: 'group' } }),
    ],
    outputs: { teams: '${{ steps.teams.outputs }}', all: '${{ steps.all.outputs.entities }}' },
  },
  defaults: {
    inputs: {
      type: 'object',
      properties: {
        mail: { type: 'string', default: '{{user.email}}' },
        plain: { type: 'string', default: 'as written' },
      },
    },
    steps: [{ id: 'say', adapter: 'log', config: { message: 'Hello' } }],
  },
  registers: {
    steps: [
      {
        id: 'add',
        action: 'catalog.entity.register',
        inputs: { service_id: 'till', name: 'The Till', tags: '' },
      },
    ],
  },
  picks: copy({ source_path: 'parts', include: ['*.md', 'src/'], exclude: ['./src/old.js'] }),
  unmatched: copy({ source_path: 'parts', include: ['*.go'] }),
  hollow: copy({ source_path: 'absent' }),
  unknown: { steps: [{ id: 'drop', action: 'github.repo.delete', inputs: {} }] },
  irreversible: {
    steps: [{ id: 'call', adapter: 'http', config: { url: '${{ env.API }}/do' } }],
    rollback: {
      enabled: false,
      steps: [{ id: 'undo', adapter: 'http', config: { url: '${{ env.API }}/undo' } }],
    },
  },
};

let forge;
beforeAll(async () => {
  forge = await startForge();
  const parts = ['docs/a.md', 'src/new.js', 'src/old.js', 'other.txt'].map((path) => [
    `.shoehorn/molds/parts/${path}`,
    path,
  ]);
  await forge.push({
    ...Object.fromEntries(parts),
    'a.portico.yaml': teamManifest('red'),
    'b.portico.yaml': teamManifest('blue'),
  });
  await forge.addMolds(MOLDS);
});
afterAll(() => forge?.close());

const run = (slug: string, inputs = {}) => forge.run(forge.admin, slug, inputs);

test('the catalog adapter lists teams and entities, up to a limit', async () => {
  const { teams, all } = (await run('lists')).outputs;
  expect(teams).toMatchObject({ total: 2, teams: [{ kind: 'group' }] });
  expect(all.map(({ slug }) => slug).sort()).toEqual(['blue', 'red']);
});

test('a default that is a template is filled in for whoever asks', async () => {
  const { data } = await (await forge.person('dev')).get('forge/molds/defaults');
  expect(data.inputs.properties).toMatchObject({
    mail: { default: 'dev@acme.example' },
    plain: { default: 'as written' },
  });
});

test('an entity that is registered with an id and a name has the name as its title', async () => {
  expect(await run('registers')).toMatchObject(SUCCEEDED);
  const { data } = await forge.admin.get('catalog/entities/by-name/service/default/till');
  expect(data.entity).toMatchObject({ title: 'The Till', tags: [] });
});

test('a skeleton is copied by its globs, and says when they leave nothing', async () => {
  expect(await run('picks', { name: 'picked' })).toMatchObject(SUCCEEDED);
  expect(forge.github.listFiles('acme/picked')).toEqual(['docs/a.md', 'src/new.js']);
  expect((await run('unmatched', { name: 'unmatched' })).error).toContain('There are no matching files in');
  expect((await run('hollow', { name: 'hollow' })).error).toContain(
    `There are no files in ${TRUSTED}/.shoehorn/molds/absent`,
  );
});

test('a mold with an action that nobody offers is listed, warned of and refused', async () => {
  expect((await forge.admin.get('catalog/problems?limit=100')).text).toContain(
    'runs only where a plugin adds it',
  );
  const { error } = await forge.admin.post('forge/runs', { mold_slug: 'unknown' });
  expect(error.message).toContain('the action github.repo.delete');
});

test('a rollback that is switched off does not run', async () => {
  forge.server.answer = (_request, response) => json(response, 400, {});
  expect((await run('irreversible')).status).toBe('failed');
  expect(forge.server.requests.map(({ url }) => url)).toEqual(['/do']);
});

test('a file that was never a valid mold is a problem with its line, and no mold', async () => {
  await forge.push({
    '.shoehorn/molds/broken.json': '{\n  "metadata": { "name": "broken" },\n  "steps": [ }\n',
  });
  expect((await forge.admin.get('catalog/problems?limit=100')).data).toContainEqual(
    expect.objectContaining({ path: '.shoehorn/molds/broken.json', line: 3 }),
  );
  expect((await forge.admin.get('forge/molds/broken')).status).toBe(404);
});
