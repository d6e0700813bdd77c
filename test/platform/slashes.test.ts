// Hosting decodes %2F before it calls a function, and so does the local host. A function that is called directly gets it as sent.

import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { loadAllRoutes } from '../../functions/registry.ts';
import { gate } from '../../shared/access/gate.ts';
import { createApi } from '../../shared/platform/http/api.ts';
import { startPortico } from '../support/portico.ts';

let portico;
beforeAll(async () => void (portico = await startPortico()));
afterAll(() => portico.close());

describe.each(['/', '%2F', '%2f'])('a slash written as %s', (slash) => {
  it('names a team outside the default namespace, on each of its routes', async () => {
    const { admin } = portico;
    await admin.post('catalog/entities', { kind: 'group', namespace: 'north', name: 'rowers' });
    const team = `teams/north${slash}rowers`;
    expect((await admin.get(team)).data).toMatchObject({ ref: 'north/rowers' });
    expect((await admin.patch(team, { title: 'Rowers' })).data).toMatchObject({ title: 'Rowers' });
    expect((await admin.post(`${team}/members`, { email: 'kim@acme.example' })).status).toBe(200);
    const confirmed = await admin.post(`${team}/confirm-members`, { members: ['kim@acme.example'] });
    expect(confirmed.status).toBe(200);
    expect((await admin.get(`${team}/members`)).data).toMatchObject([{ email: 'kim@acme.example' }]);
    expect((await admin.get(`${team}/entities`)).data).toEqual([]);
    expect((await admin.delete(`${team}/members/kim%40acme.example`)).status).toBe(204);
    expect((await admin.delete(`${team}/members`)).status).toBe(405);
    expect((await portico.anonymous.get(team)).status).toBe(401);
    expect((await admin.delete(team)).status).toBe(204);
  });

  it('names the group of a role mapping', async () => {
    const { admin } = portico;
    await admin.put('admin/role-mappings', { group: '/eng/50% admins', role: 'admin' });
    expect((await admin.delete(`admin/role-mappings/${slash}eng${slash}50%25%20admins`)).status).toBe(204);
    expect((await admin.get('admin/role-mappings')).text).not.toContain('/eng');
  });
});

it('takes an encoded slash that nothing has decoded', async () => {
  const { admin, platform, url } = portico;
  await admin.post('catalog/entities', { kind: 'group', namespace: 'south', name: 'rowers' });
  const api = createApi({ platform, routes: await loadAllRoutes(), gate });
  const answer = await api(new Request(`${url}/api/v1/teams/south%2Frowers`, { headers: admin.headers }));
  expect(await answer.json()).toMatchObject({ data: { ref: 'south/rowers' } });
});
