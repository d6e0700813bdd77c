import { afterAll, beforeAll, expect, test } from 'vitest';
import { createApiKey } from '../../shared/access/api-keys.ts';
import { apiKeys } from '../../shared/access/records.ts';
import { sha256 } from '../../shared/platform/digest.ts';
import { accessLimits } from '../../shared/platform/limits/access.ts';
import { HOUR, MINUTE } from '../../shared/platform/limits/units.ts';
import { bearerClient } from '../support/client.ts';
import { startWithProvider, type Scripted } from './scripted-provider.ts';

let site: Scripted;
beforeAll(async () => void (site = await startWithProvider()));
afterAll(() => site.close());

const personIn = (...groups: string[]) => site.arrive({ groups });
async function keyOf(client, fields = {}) {
  const { data, status } = await client.post('auth/apikeys', { name: 'CI', role: 'developer', ...fields });
  expect(status).toBe(201);
  return { ...data, client: bearerClient(site.portico.url, data.key) };
}

test('a key is shown once, and only its hash is kept', async () => {
  const { client } = await personIn('engineers');
  const { id, key, prefix } = await keyOf(client);
  expect(key).toMatch(/^portico_[\w-]{43}$/);
  const listed = await client.get('auth/apikeys');
  expect(listed.data).toMatchObject([{ id, prefix, name: 'CI', last_used_at: null }]);
  const audited = await site.portico.admin.get(`admin/audit?resource_id=${id}`);
  expect(audited.data).toMatchObject([{ action: 'api_key.created', after: { role: 'developer' } }]);
  const stored = await site.portico.context().store.get(apiKeys, sha256(key));
  expect(stored.id).toBe(id);
  expect(JSON.stringify([listed.body, audited.body, stored, site.portico.logs])).not.toContain(key);
  expect(listed.text + audited.text).not.toContain(sha256(key));
});

test('requests that arrive together cannot pass the cap on keys', async () => {
  const { client } = await personIn('engineers');
  const ctx = site.portico.context();
  const first = await ctx.store.get(apiKeys, sha256((await keyOf(client)).key));
  // Not over HTTP, where the local store is so quick that requests never overlap.
  const asked = { ...ctx, actor: { ...ctx.actor, userId: first.user_id } };
  await ctx.store.transaction(async (tx) => {
    for (let count = 2; count < accessLimits.keysPerPerson; count++)
      tx.put(apiKeys, `copy-${count}`, { ...first, id: `copy-${count}`, hash: `copy-${count}` });
  });
  const answers = await Promise.all(
    Array.from({ length: 6 }, () => createApiKey(asked, { name: 'CI', role: 'viewer' }).catch(String)),
  );
  expect(answers.filter((answer) => /may have 200 API keys/.test(answer))).toHaveLength(5);
  expect((await client.get('auth/apikeys')).body.pagination.total).toBe(accessLimits.keysPerPerson);
});

test("it is never above its creator's role, and follows their role and groups", async () => {
  const { sub, client } = await personIn('engineers', 'payments');
  expect((await client.post('auth/apikeys', { name: 'Up', role: 'admin' })).status).toBe(403);
  const key = await keyOf(client);
  const child = await keyOf(key.client);
  expect((await key.client.get('me')).data).toMatchObject({
    role: 'developer',
    groups: ['engineers', 'payments'],
  });
  await site.arrive({ sub, groups: ['staff'] });
  for (const each of [key, child]) {
    expect((await each.client.get('me')).data).toMatchObject({ role: 'viewer', groups: ['staff'] });
  }
  await site.arrive({ sub, groups: ['admins'] });
  expect((await key.client.get('me')).data.role).toBe('developer');
  await site.arrive({ sub, groups: [] });
  expect((await key.client.get('me')).status).toBe(401);
});

test('permissions narrow a key, which cannot widen itself or touch other keys', async () => {
  const { client } = await personIn('admins');
  const agent = await keyOf(client, { role: 'platform-engineer', permissions: ['kubernetes:push'] });
  const minter = await keyOf(client, { permissions: ['apikey:create'] });
  expect((await agent.client.get('me')).data.permissions).toEqual(['kubernetes:push']);
  expect((await agent.client.get('catalog/entities')).status).toBe(403);
  expect((await agent.client.get('auth/apikeys')).status).toBe(403);
  expect((await agent.client.delete(`auth/apikeys/${minter.id}`)).status).toBe(404);
  expect((await minter.client.post('auth/apikeys', { name: 'Wider', role: 'viewer' })).status).toBe(403);
  expect((await agent.client.delete(`auth/apikeys/${agent.id}`)).status).toBe(204);
});

test.each([
  [{ name: ' ' }, 'name'],
  [{ role: 'root' }, 'role'],
  [{ expires_at: 'tomorrow' }, 'expires_at'],
  [{ expires_at: '2001-01-01T00:00:00Z' }, 'expires_at'],
  [{ permissions: [] }, 'permissions'],
  [{ permissions: ['admin:write'] }, 'permissions'],
])('%j is refused, naming the field', async (fields, field) => {
  const { status, error } = await site.portico.admin.post('auth/apikeys', {
    name: 'CI',
    role: 'viewer',
    ...fields,
  });
  expect([status, error.details[0].field]).toEqual([400, field]);
  expect(error.message).not.toContain('pattern');
});

test("people see and revoke their own keys, and admins everyone's", async () => {
  const [owner, other] = [await personIn('engineers'), await personIn('engineers')];
  const [first, second] = [await keyOf(owner.client), await keyOf(owner.client)];
  expect((await other.client.get('auth/apikeys')).data).toEqual([]);
  expect((await other.client.get('auth/apikeys?all=true')).status).toBe(403);
  expect((await other.client.delete(`auth/apikeys/${first.id}`)).status).toBe(404);
  expect((await site.portico.admin.get('auth/apikeys?all=true')).text).toContain(first.id);
  expect((await site.portico.admin.delete(`auth/apikeys/${first.id}`)).status).toBe(204);
  await site.arrive({ sub: owner.sub, groups: ['staff'] });
  expect((await owner.client.delete(`auth/apikeys/${second.id}`)).status).toBe(204);
  expect((await owner.client.get('auth/apikeys')).data).toEqual([]);
  expect((await second.client.get('me')).status).toBe(401);
});

test.each(['Bearer portico_unknown', 'Bearer', 'Basic dXNlcg==', 'portico_x'])(
  '"%s" gets a 401',
  async (authorization) => {
    expect((await site.portico.anonymous.get('me', { authorization })).status).toBe(401);
  },
);

test('last use is noted, but not on every request', async () => {
  const { client } = await personIn('engineers');
  const key = await keyOf(client);
  const usage = site.portico.platform.usage.byCollection.api_keys;
  const { writes } = usage;
  for (const wait of [0, MINUTE, MINUTE, 10 * MINUTE]) {
    site.portico.clock.advance(wait);
    await key.client.get('me');
  }
  expect(usage.writes - writes).toBe(2);
  const [{ created_at, last_used_at }] = (await client.get('auth/apikeys')).data;
  expect(Date.parse(last_used_at) - Date.parse(created_at)).toBeGreaterThanOrEqual(12 * MINUTE);
});

test('a key expires, and so does any key made with it', async () => {
  const expires_at = new Date(site.portico.clock.now() + HOUR).toISOString();
  const key = await keyOf(site.portico.admin, { expires_at });
  const child = await keyOf(key.client);
  expect(child.expires_at).toBe(expires_at);
  site.portico.clock.advance(HOUR);
  for (const { client } of [key, child]) expect((await client.get('me')).error.message).toContain('expired');
});
