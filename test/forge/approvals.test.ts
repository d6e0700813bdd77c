import { afterAll, beforeAll, expect, test } from 'vitest';
import { bearerClient } from '../support/client.ts';
import { fixtureMolds, moldText, onRepo, startForge, SUCCEEDED, textInputs } from './support.ts';

const guarded = (content: string) =>
  moldText('guarded', {
    metadata: {
      displayName: '<!channel> Guarded',
      requiresApproval: true,
      approvalMetadata: { approverGroups: ['platform'] },
    },
    inputs: textInputs('name'),
    steps: [
      onRepo('make', 'github.repo.create'),
      onRepo('inline', 'github.file.create', { path: 'inline', content }),
      onRepo('copied', 'github.template.apply', { source_path: 'skeleton' }),
    ],
  });
const guardedFiles = (version: string) => ({
  'molds/guarded/template.yaml': guarded(version),
  'molds/guarded/skeleton/copied': version,
});

let forge, dev, lead, admin, hana, jonas;
beforeAll(async () => {
  forge = await startForge({ forge: { approval_webhook: { key: 'chat' } } });
  await forge.push({ ...fixtureMolds('reviewed-service'), ...guardedFiles('first') });
  [dev, lead, admin, hana, jonas] = await Promise.all(
    ['dev', 'lead', 'admin', 'hana.sato', 'jonas.mueller'].map(forge.person),
  );
});
afterAll(() => forge?.close());

const decide = (client, id: string, verb = 'approve', body = {}) =>
  client.post(`forge/runs/${id}/${verb}`, body);
const inboxOf = async (client) => (await client.get('forge/approvals')).data.map(({ id }) => id);

test('steps are approved in order, each by enough different people', async () => {
  const { id, status } = await forge.start(dev, 'reviewed-service', { name: 'reviewed' });
  expect(status).toBe('pending_approval');
  expect([await inboxOf(hana), await inboxOf(lead), await inboxOf(dev)]).toEqual([[id], [], []]);
  expect((await decide(lead, id)).error.message).toBe('Security is for security-champions to decide');

  await decide(hana, id, 'approve', { comment: 'Looks safe' });
  expect((await decide(hana, id)).status).toBe(409);
  expect((await decide(jonas, id)).data).toMatchObject({
    status: 'pending_approval',
    approval: { current_step: 1 },
  });
  expect([await inboxOf(hana), await inboxOf(lead)]).toEqual([[], [id]]);
  expect((await decide(lead, id, 'approve', { step: 0 })).status).toBe(409);
  await forge.settle();
  expect(forge.writes()).toEqual([]);

  await decide(lead, id);
  const run = await forge.ended(id);
  expect(run).toMatchObject(SUCCEEDED);
  expect(run.approval.steps[0].decisions[0]).toMatchObject({
    by: { name: 'Hana Sato' },
    comment: 'Looks safe',
  });
  expect(forge.github.readFile('acme/reviewed', 'deploy/app.yaml')).toBe('replicas: 2');
  expect(forge.github.readFile('acme/reviewed', '.github/workflows/ship.yaml')).toBe(
    'run: ship reviewed ${{ github.sha }} ${{ secrets.API_TOKEN }}',
  );
});

test('two approvers at once start one run', async () => {
  const { id } = await forge.start(dev, 'guarded', { name: 'contested' });
  const answers = await Promise.all([decide(lead, id), decide(admin, id)]);
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 409]);
  expect(await forge.ended(id)).toMatchObject(SUCCEEDED);
  expect((await forge.events(id)).filter(({ type }) => type === 'run.started')).toHaveLength(1);
});

test('nobody approves their own run, with a key or without', async () => {
  const keyOf = async (client, role) =>
    bearerClient(forge.url, (await client.post('auth/apikeys', { name: role, role })).data.key);
  const key = await keyOf(admin, 'admin');
  for (const [requester, approver] of [
    [admin, admin],
    [admin, key],
    [key, admin],
  ]) {
    const { id } = await forge.start(requester, 'guarded', { name: 'selfish' });
    expect((await decide(approver, id)).error.message).toContain('their own run');
    expect((await decide(await keyOf(lead, 'viewer'), id)).status).toBe(403);
    expect((await decide(requester, id, 'cancel')).data.status).toBe('cancelled');
  }
});

test('a team approves by its whole key, or as GitHub writes it', async () => {
  const steps = [{ id: 'say', adapter: 'log', config: { message: 'Shipped' } }];
  const approvalFlow = { steps: [{ approvers: ['@acme/payments'] }, { approvers: ['sandbox/payments'] }] };
  await forge.addMolds({ namesakes: { approvalFlow, steps } });
  const { id } = await forge.start(lead, 'namesakes');
  expect([(await decide(dev, id)).status, (await decide(dev, id)).status]).toEqual([200, 403]);
  await decide(lead, id, 'cancel');
});

test('a rejected run can be neither approved nor retried', async () => {
  const { id } = await forge.start(dev, 'guarded', { name: 'refused' });
  expect((await decide(lead, id, 'reject', { comment: 'Not now' })).data.status).toBe('rejected');
  expect([(await decide(admin, id)).status, (await decide(dev, id, 'retry')).status]).toEqual([409, 409]);
  expect((await forge.events(id)).at(-1).message).toBe('Leo Lindqvist rejected Approval: Not now');
  expect(forge.github.repository('acme/refused')).toBeUndefined();
});

test('what runs is the mold and the skeleton that were requested', async () => {
  const { id } = await forge.start(dev, 'guarded', { name: 'pinned' });
  await forge.push(guardedFiles('second'));
  await decide(lead, id);
  expect(await forge.ended(id)).toMatchObject(SUCCEEDED);
  expect(['inline', 'copied'].map((path) => forge.github.readFile('acme/pinned', path))).toEqual([
    'first',
    'first',
  ]);

  await forge.push({ 'molds/guarded/skeleton/copied': 'third' });
  const { steps } = await forge.run(dev, 'guarded', { name: 'newer' }, { dry_run: true });
  expect(steps.slice(1).map(({ files }) => files[0].content)).toEqual(['second', 'third']);
});

test('the chat webhook is told, in plain text', async () => {
  await forge.settle();
  forge.server.reset();
  const { id } = await forge.run(dev, 'guarded', { name: 'announced' });
  expect(forge.server.requests.map(({ body }) => JSON.parse(body).text)).toEqual([
    `Devi Raman asks to run &lt;!channel&gt; Guarded. Approval awaits platform.\n${forge.url}/runs/${id}`,
  ]);
});

test('silence approves a run in time, but not a rejected one, and opens nobody else’s repository', async () => {
  forge.github.createRepository('acme/production', { 'README.md': 'Live' });
  const [waited, rejected, intruding] = await Promise.all(
    ['waited', 'rejected', 'production'].map((name) => forge.start(dev, 'reviewed-service', { name })),
  );
  await decide(hana, rejected.id, 'reject');
  forge.clock.advance(23 * 3_600_000);
  expect((await forge.ended(waited.id)).status).toBe('pending_approval');
  forge.clock.advance(3_600_000);
  expect(await forge.ended(waited.id)).toMatchObject({ ...SUCCEEDED, approval: { auto_approved: true } });
  expect((await forge.get(rejected.id)).status).toBe('rejected');
  expect((await forge.get(intruding.id)).error).toContain('acme/production already exists');
});
