import { afterAll, beforeAll, expect, test } from 'vitest';
import { entityRecords } from '../../shared/catalog/record.ts';
import { entityReplica, toEntityRow } from '../../shared/catalog/rows.ts';
import { publishEntry } from '../../shared/platform/replica/publish.ts';
import { onRepo, startForge, textInputs } from '../forge/support.ts';

const DEV = 'dev@acme.example';

let forge, admin, dev;
beforeAll(async () => {
  forge = await startForge();
  ({ admin } = forge);
  dev = await forge.person('dev');
});
afterAll(() => forge?.close());

async function readWarnings() {
  const { checks } = (await admin.post('admin/doctor')).data;
  return checks.filter(({ name }) => name === 'rights').map(({ status, message }) => `${status}: ${message}`);
}
const createService = async (name: string, owner_ref: string) =>
  (await admin.post('catalog/entities', { kind: 'service', name, owner_ref })).data.entity.id;

test('a list that the earlier release vouched for gives no access, and is named until it is confirmed', async () => {
  for (const name of ['growth', 'newer']) await dev.post('teams', { name, members: [DEV] });
  const ctx = forge.context();
  await ctx.store.transaction(async (tx) => {
    const record = await tx.get(entityRecords, 'group:default/growth');
    record.claims[0].vouched = true;
    tx.put(entityRecords, record.key, record);
    publishEntry(ctx, tx, entityReplica, record.id, { ...toEntityRow(record), vouched_members: true });
  });
  const id = await createService('seeds', 'growth');
  const edit = async () => (await dev.put(`catalog/entities/${id}`, { title: 'Seeds' })).status;
  expect(await edit()).toBe(403);
  await admin.patch('teams/growth', { title: 'Growth' });
  expect(await readWarnings()).toEqual([
    expect.stringMatching(/^warning: .*confirmed: group:default\/growth\. /),
  ]);
  await admin.post('teams/growth/confirm-members', { members: [DEV] });
  expect([await edit(), await readWarnings()]).toEqual([200, []]);
});

test('an owner or approver in another namespace is named until it has members', async () => {
  await createService('shelf', 'shop/payments');
  await createService('ledger', 'payments');
  const approvers = ['shop/payments', '@acme/payments', 'payments', DEV];
  const steps = [{ id: 'say', adapter: 'log', config: { message: 'Shipped' } }];
  await forge.addMolds({ guarded: { approvalFlow: { steps: [{ approvers }] }, steps } });
  expect(await readWarnings()).toEqual([
    expect.stringContaining('counts: group:shop/payments, shop/payments (approves guarded). '),
  ]);
  await admin.post('catalog/entities', {
    kind: 'group',
    namespace: 'shop',
    name: 'payments',
    spec: { members: [DEV] },
  });
  expect(await readWarnings()).toEqual([]);
});

test('a mold is named if a file of it gains or loses a secret', async () => {
  const token = '${{ secrets.API_TOKEN }}';
  const files = { 'tasks.yaml': `run: ${token}`, 'README.md': token, '.env': token, '.github/ci.yml': token };
  const steps = Object.entries(files).map(([path, content], at) =>
    onRepo(`file-${at}`, 'github.file.create', { path, content }),
  );
  await forge.addMolds({ keyed: { inputs: textInputs('name'), steps } });
  expect(await readWarnings()).toEqual([
    expect.stringContaining(
      'secret: keyed no longer commits API_TOKEN to README.md, keyed now commits API_TOKEN to tasks.yaml. ',
    ),
  ]);
});
