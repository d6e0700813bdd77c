import { afterAll, beforeAll, expect, it } from 'vitest';
import { loadOwnership } from '../../shared/catalog/ownership.ts';
import { setProblems } from '../../shared/catalog/problems.ts';
import { applySourceFileChanges } from '../../shared/catalog/source-files.ts';
import { planSync, syncClaims } from '../../shared/catalog/sync-claims.ts';
import { startPortico } from '../support/portico.ts';

let portico, admin, ctx;
beforeAll(async () => {
  portico = await startPortico();
  ({ admin } = portico);
  ctx = portico.context();
});
afterAll(() => portico.close());

const claim = (type, name, fields = {}, source = {}) => ({
  draft: { kind: 'service', namespace: 'default', name, ...fields },
  source: { type, provider: 'github', label: `a ${type}`, repo: 'acme/repo', ...source },
});
const file = (name, fields = {}, path = 'catalog-info.yaml') =>
  claim('file', name, fields, { path, label: path, line: 1 });
const read = async (name, kind = 'service') =>
  (await admin.get(`catalog/entities/by-name/${kind}/default/${name}`)).data;
const edit = async (name, patch) => admin.put(`catalog/entities/${(await read(name)).entity.id}`, patch);

it('merges sources field by field, and says where each field came from', async () => {
  await syncClaims(ctx, 'cluster', [
    claim(
      'inferred',
      'merged',
      { type: 'service', tier: 'low', owner_ref: 'ns-team' },
      { field_labels: { type: 'Kind' } },
    ),
    claim('annotation', 'merged', { tier: 'gold', labels: { a: 'annotation' } }),
  ]);
  await syncClaims(ctx, 'r1', [
    file('merged', { tier: 'silver', owner_ref: 'payments', labels: { a: 'file', b: 'file' } }),
  ]);
  await applySourceFileChanges(ctx, 'r1', [
    { path: 'catalog-info.yaml', content: '# as written\nconnectionString: hunter2' },
  ]);
  const { entity } = await read('merged');
  expect(entity).toMatchObject({
    type: 'service',
    tier: 'gold',
    owner_ref: 'payments',
    labels: { a: 'annotation', b: 'file' },
  });

  const { yaml, fields, sources } = (await admin.get(`catalog/entities/${entity.id}/provenance`)).data;
  expect(fields).toMatchObject({
    tier: { type: 'annotation' },
    'labels.b': { type: 'file' },
    type: { label: 'Kind' },
  });
  expect(yaml).toContain('owner_ref: payments # source: catalog-info.yaml');
  expect(sources.map(({ type, raw }) => [type, raw])).toEqual([
    ['annotation', null],
    ['file', '# as written\nconnectionString: "[redacted]"'],
    ['inferred', null],
  ]);
});

it('refuses an edit or a deletion that a file would undo, and points to the file', async () => {
  await syncClaims(ctx, 'r2', [file('locked', { tier: 'gold', spec: { a: 1 } }, 'svc/catalog-info.yaml')]);
  for (const patch of [{ tier: 'low' }, { tier: null }, { spec: { a: 2 } }, { spec: {} }]) {
    const { status, error } = await edit('locked', patch);
    expect([status, error.details.source.path]).toEqual([409, 'svc/catalog-info.yaml']);
  }
  const edited = await edit('locked', { tier: 'gold', title: 'Free', spec: { a: 1, b: 2 } });
  expect(edited.data.entity).toMatchObject({ title: 'Free', spec: { a: 1, b: 2 } });
  expect(Object.keys(edited.data.locked_fields)).toEqual(['tier', 'spec.a']);
  expect((await admin.delete(`catalog/entities/${edited.data.entity.id}`)).error.code).toBe(
    'MANAGED_BY_SOURCE',
  );
});

it('removes an edited entity with its file, and brings back its id and edits with it', async () => {
  await syncClaims(ctx, 'r3', [file('returning')]);
  const { id } = (await edit('returning', { title: 'Edited' })).data.entity;
  await syncClaims(ctx, 'r3', []);
  expect(await read('returning')).toBeUndefined();
  expect((await admin.get(`catalog/entities/${id}`)).status).toBe(404);
  await syncClaims(ctx, 'another-repository', [file('returning')]);
  expect((await read('returning')).entity).toMatchObject({ id, title: 'Edited' });
});

it('lets an edit empty a field that was inferred', async () => {
  await syncClaims(ctx, 'r4', [claim('inferred', 'guessed', { description: 'Wrong', tags: ['a'] })]);
  expect((await read('guessed')).entity.inferred).toBe(true);
  expect((await edit('guessed', { description: null, tags: [] })).data.entity).toMatchObject({
    description: null,
    tags: [],
  });
});

it('gives a name to the first file, tells both owners, and passes it on when the first withdraws', async () => {
  await syncClaims(ctx, 'first', [file('wanted', { owner_ref: 'first-team' }, 'first.yaml')]);
  await syncClaims(ctx, 'second', [
    file('wanted', { owner_ref: 'second-team', title: 'Second' }, 'second.yaml'),
  ]);
  await syncClaims(ctx, 'first', [file('wanted', { owner_ref: 'first-team' }, 'moved.yaml')]);
  const { entity } = await read('wanted');
  expect(entity).toMatchObject({ owner_ref: 'first-team', title: null, version: 1 });
  for (const [team, path, other] of [
    ['first-team', 'moved.yaml', 'second.yaml'],
    ['second-team', 'second.yaml', 'moved.yaml'],
  ]) {
    const owner = await portico.clientAs('viewer', { groups: [team] });
    expect((await owner.get('catalog/problems?mine=true')).data).toMatchObject([
      { path, message: expect.stringContaining(other) },
    ]);
  }
  await syncClaims(ctx, 'first', []);
  expect(await read('wanted')).toMatchObject({
    entity: { id: entity.id, owner_ref: 'second-team' },
    problems: [],
  });
});

it('keeps the id through a change of kind, a rename of an inferred entity, and its first manifest', async () => {
  await syncClaims(ctx, 'r5', [claim('inferred', 'old-name', { kind: 'component' })]);
  const { id } = (await read('old-name', 'component')).entity;
  for (const next of [
    claim('inferred', 'new-name', { kind: 'component' }),
    file('described'),
    file('described', { kind: 'website' }),
  ]) {
    await syncClaims(ctx, 'r5', [next]);
    expect((await admin.get(`catalog/entities/${id}`)).data.entity).toMatchObject(next.draft);
  }
  expect((await admin.get('catalog/entities?q=described')).body.pagination.total).toBe(1);
  expect(await read('old-name', 'component')).toBeUndefined();
});

it('gives a restored manifest its own id, not that of the entity inferred meanwhile', async () => {
  await syncClaims(ctx, 'r9', [file('restored')]);
  const { id } = (await read('restored')).entity;
  await syncClaims(ctx, 'r9', [claim('inferred', 'its-repository')]);
  await syncClaims(ctx, 'r9', [file('restored')]);
  expect([(await read('restored')).entity.id, await read('its-repository')]).toEqual([id, undefined]);
});

it('takes a workload along when its manifest changes kind', async () => {
  const workload = (kind) =>
    claim('inferred', 'running', { kind }, { provider: 'kubernetes', repo: undefined });
  await syncClaims(ctx, 'cluster-2', [workload('service')]);
  const { id } = (await read('running')).entity;
  for (const kind of ['service', 'website', 'service']) {
    await syncClaims(ctx, 'r11', [file('running', { kind })]);
    await syncClaims(ctx, 'cluster-2', [workload(kind)]);
    expect(await read('running', kind)).toMatchObject({ entity: { id, kind }, sources: { length: 2 } });
  }
});

it('writes only what changed, within the paths it covers, and keeps last good claims', async () => {
  const all = Array.from({ length: 450 }, (_, n) => file(`mono-${n}`, {}, `${n}.yaml`));
  expect(await syncClaims(ctx, 'mono', all)).toMatchObject({ created: 450, writes: 450 });
  expect(await syncClaims(ctx, 'mono', all)).toMatchObject({ unchanged: 450, writes: 0 });
  expect(await planSync(ctx, 'mono', all.slice(50))).toMatchObject({ removed: 50 });
  const options = {
    covers: (path) => ['0.yaml', '1.yaml', '449.yaml'].includes(path),
    keeps: (path) => path === '1.yaml',
  };
  const result = await syncClaims(ctx, 'mono', [file('mono-449', { tier: 'low' }, '449.yaml')], options);
  expect(result).toMatchObject({ updated: 1, removed: 1, writes: 2 });
  expect([await read('mono-0'), await read('mono-1'), await read('mono-2')].map(Boolean)).toEqual([
    false,
    true,
    true,
  ]);
});

it('marks sources stale and entities troubled without writing them', async () => {
  await syncClaims(ctx, 'r6', [claim('file', 'shaky', {}, { path: 'a.yaml', parent_scope: 'org' })]);
  const problems = [{ severity: 'error', message: 'Bad tier', line: 4 }];
  await setProblems(ctx, { scope: 'r6', path: 'a.yaml' }, { problems, repo: 'acme/six' });
  await setProblems(ctx, { scope: 'org' }, { problems: [], stale: 'The token was revoked' });
  expect(await read('shaky')).toMatchObject({
    entity: { version: 1 },
    sources: [{ stale: true, stale_reason: 'The token was revoked' }],
    problems: [{ repo: 'acme/six', path: 'a.yaml', line: 4, message: 'Bad tier' }],
  });
  expect((await admin.get('catalog/entities?q=shaky')).data[0].problem_counts).toEqual({
    errors: 1,
    warnings: 0,
  });
  await setProblems(ctx, { scope: 'r6', path: 'a.yaml' }, null);
  expect((await admin.get('catalog/problems?repo=acme/six')).data).toEqual([]);
});

it("marks the entity inferred from a repository with that repository's broken file", async () => {
  await syncClaims(ctx, 'repository:10', [claim('inferred', 'undescribed')]);
  await setProblems(
    ctx,
    { scope: 'repository:10', path: 'a.yaml' },
    { problems: [{ severity: 'error', message: 'Bad YAML' }] },
  );
  expect((await read('undescribed')).problems).toMatchObject([{ path: 'a.yaml', message: 'Bad YAML' }]);
});

it('imports an oversized entity without the value that is too large, and says so', async () => {
  await syncClaims(ctx, 'r7', [file('huge', { spec: { definition: 'x'.repeat(2_000_000), kept: true } })]);
  const { entity, problems } = await read('huge');
  expect(entity.spec).toEqual({ kept: true });
  expect(problems[0].message).toContain('spec.definition');
});

it("counts a team's members for permissions only when a platform engineer set them", async () => {
  const team = (name) => ({ kind: 'group', name, spec: { members: [{ email: 'Ann@acme.example' }] } });
  await admin.post('catalog/entities', team('vouched'));
  await (await portico.clientAs('developer')).post('catalog/entities', team('self-declared'));
  await syncClaims(ctx, 'r8', [file('from-a-file', team('from-a-file'))]);
  const ownership = await loadOwnership(ctx, { trustedEmail: 'ann@acme.example', groups: [] });
  expect([...ownership.teams]).toEqual(['group:default/vouched']);
  expect([...ownership.allTeams].sort()).toEqual(
    ['from-a-file', 'self-declared', 'vouched'].map((name) => `group:default/${name}`),
  );
});
