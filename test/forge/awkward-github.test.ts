import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { expectOneOfEach, onRepo, SCAFFOLD, SKELETON, startForge, SUCCEEDED, textInputs } from './support.ts';

const toMold = (...steps: object[]) => ({ inputs: textInputs('name'), steps });
const toWrite = (id: string, inputs = {}) =>
  onRepo(id, 'github.file.create', { path: id, content: id, ...inputs });
const START = [onRepo('make', 'github.repo.create'), toWrite('a'), toWrite('b')];
const MOLDS = {
  branched: toMold(...START, toWrite('c', { branch: 'next' })),
  undone: toMold(...START, toWrite('edit', { path: 'b' }), toWrite('undo', { path: 'b', content: 'b' })),
  scaffold: SCAFFOLD,
  topics: toMold(onRepo('make', 'github.repo.create', { topics: ['new'] })),
  images: toMold(
    onRepo('make', 'github.repo.create'),
    onRepo('files', 'github.template.apply', { source_path: 'images' }),
  ),
  labelled: toMold(
    onRepo('make', 'github.repo.create', {
      visibility: 'internal',
      custom_properties: { tier: 'gold', unset: '' },
    }),
  ),
  strict: toMold(
    onRepo('make', 'github.repo.create', {
      custom_properties: { tier: 'gold' },
      custom_properties_required: true,
    }),
  ),
  insistent: toMold(
    onRepo(
      'file',
      'github.file.create',
      { path: 'a', content: 'a' },
      { retry: { attempts: 2, delay: '1s' } },
    ),
  ),
};

let forge, dev, github;
beforeAll(async () => {
  forge = await startForge();
  ({ github } = forge);
  await forge.push(SKELETON);
  await forge.addMolds(MOLDS);
  dev = await forge.clientAs('developer');
});
afterEach(() => github.clearFaults());
afterAll(() => forge?.close());

describe('a repository that GitHub is still creating', () => {
  const lag = (ms: number) => github.lagNewRepositories(ms, () => forge.clock.now());

  test('is waited for through its 404, 409 and 422', async () => {
    lag(27_000);
    expect(await forge.run(dev, 'scaffold', { name: 'slow' })).toMatchObject(SUCCEEDED);
    expectOneOfEach(github, 'slow');
  });

  test.each([
    ['answered', () => undefined],
    ['lost', () => github.failNext({ method: 'POST', path: '/orgs/acme/repos' }, { after: true })],
  ])('is made once and gets its topics, when the creation is %s', async (name, stage) => {
    lag(45_000);
    stage();
    expect(await forge.run(dev, 'topics', { name })).toMatchObject(SUCCEEDED);
    expect(github.repository(`acme/${name}`).topics).toEqual(['new']);
    expect(github.requestCount({ method: 'POST', path: '/orgs/acme/repos', body: name })).toBe(1);
  });

  test('is not waited for without end', async () => {
    lag(Infinity);
    expect(await forge.run(dev, 'scaffold', { name: 'never' })).toMatchObject({
      status: 'failed',
      error: expect.stringContaining('acme/never does not exist'),
    });
  });

  test('is tried as often as the step says, if something else made it', async () => {
    github.createRepository('acme/theirs', { 'README.md': '# Theirs' });
    github.failNext({ path: '/git/commits' }, { status: 422, message: 'Tree SHA does not exist' });
    expect(await forge.run(forge.admin, 'insistent', { name: 'theirs' })).toMatchObject({
      ...SUCCEEDED,
      steps: [{ attempts: 2 }],
    });
  });
});

describe('a branch that GitHub still shows at an earlier commit', () => {
  async function runLagging(name: string) {
    github.lagRefs(8000, () => forge.clock.now());
    expect(await forge.run(dev, name, { name })).toMatchObject(SUCCEEDED);
  }

  test('gives a new branch all that the run has committed', async () => {
    await runLagging('branched');
    expect(github.listFiles('acme/branched', 'next')).toEqual(expect.arrayContaining(['a', 'b', 'c']));
  });

  test('takes a change that undoes the last one', async () => {
    await runLagging('undone');
    expect(github.readFile('acme/undone', 'b')).toBe('b');
  });
});

describe('a skeleton of 90 binary files', () => {
  const UPLOAD = { method: 'POST', path: '/git/blobs' };
  beforeAll(() =>
    forge.push(
      Object.fromEntries(
        Array.from({ length: 90 }, (_, n) => [`.shoehorn/molds/images/${n}.png`, Uint8Array.of(0, n)]),
      ),
    ),
  );

  async function expectUploads(name: string, refused: number) {
    github.clearRequests();
    expect(await forge.run(dev, 'images', { name })).toMatchObject(SUCCEEDED);
    expect(github.listFiles(`acme/${name}`)).toHaveLength(90);
    expect(github.requestCount(UPLOAD)).toBe(90 + refused);
  }

  test('is uploaded at a pace that GitHub allows', async () => {
    github.limitUploads(() => forge.clock.now());
    await expectUploads('paced', 0);
  });

  test('carries on where a pause stopped it', async () => {
    github.failNext(UPLOAD, { status: 429, headers: { 'retry-after': '5' }, skip: 33 });
    await expectUploads('paused', 1);
  });
});

describe('custom properties', () => {
  afterEach(() => github.defineProperties('acme', null));

  test('go with the creation, where the organization requires them', async () => {
    github.defineProperties('acme', { tier: 'required', unset: 'optional' });
    expect(await forge.run(dev, 'labelled', { name: 'gold' })).toMatchObject(SUCCEEDED);
    expect(github.repository('acme/gold')).toMatchObject({
      visibility: 'internal',
      properties: { tier: 'gold' },
    });
  });

  test('that GitHub refuses are left out, unless the mold requires them', async () => {
    github.defineProperties('acme', {});
    const run = await forge.run(dev, 'labelled', { name: 'plain' });
    expect(run).toMatchObject(SUCCEEDED);
    expect(JSON.stringify(await forge.events(run.id))).toContain('The custom properties were not set');
    expect((await forge.run(dev, 'strict', { name: 'strict' })).error).toContain(
      "Unexpected property 'tier'",
    );
    expect(github.repository('acme/strict')).toBeUndefined();
  });
});
