import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { HOUR, MINUTE } from '../../shared/platform/limits/units.ts';
import { cliEnv, portico as cli } from '../support/cli.ts';
import { startPortico } from '../support/portico.ts';

let portico, goodSecrets;
let faults = {};

const faulty = (platform) => ({
  ...platform,
  queue: { publish: (...args) => (faults.publish ?? platform.queue.publish.bind(platform.queue))(...args) },
  driver: Object.assign(Object.create(platform.driver), {
    query: (location, plan) => faults.query?.(location) ?? platform.driver.query(location, plan),
    transact: (work) => platform.driver.transact(work),
  }),
});

beforeAll(async () => {
  portico = await startPortico({
    wrap: faulty,
    configure(settings, { github }, secrets) {
      github.createRepository('acme/shop', { 'README.md': '# Shop' });
      settings.tenants = { other: { github: { ...settings.github, organizations: ['acme', 'nowhere'] } } };
      settings.github = { api_url: github.url, organizations: ['acme'], app: { id: github.app.id } };
      secrets.github_app_private_key = github.app.privateKey;
    },
  });
  goodSecrets = { ...portico.secrets };
});
afterEach(async () => {
  faults = {};
  Object.assign(portico.secrets, goodSecrets);
  portico.clock.advance(MINUTE);
  await portico.settle();
});
afterAll(() => portico.close());

const start = async (client = portico.admin) => (await client.post('admin/doctor')).data;
const named = ({ checks }, name: string, setting?: string) =>
  checks.find((check) => check.name === name && (!setting || check.setting === setting));
const says = (status: string, words: string | RegExp) => ({ status, message: expect.stringMatching(words) });

it('warns until a schedule has fired, and fails when they stop', async () => {
  expect(named(await start(), 'schedules')).toMatchObject(says('warning', 'No schedule has fired'));
  await portico.fire('sweep');
  portico.clock.advance(HOUR);
  expect(named(await start(), 'schedules')).toMatchObject(says('failed', 'portico-sweep'));
});

it('finds a sound installation sound, from the command line', async () => {
  await portico.fire('sweep');
  const { code, stdout } = await cli(['doctor', '-o', 'json'], { env: cliEnv(portico.admin) });
  const report = JSON.parse(stdout);
  expect(report.checks.filter(({ status }) => status !== 'ok')).toEqual([]);
  expect([code, report.status]).toEqual([0, 'ok']);
  expect(new Set(report.checks.map(({ name }) => name))).toEqual(
    new Set([
      'store',
      'indexes',
      'schedules',
      'identity_provider',
      'admission',
      'addresses',
      'rate_limits',
      'directory',
      'secret',
      'github',
      'queue',
      'delayed_queue',
    ]),
  );
  for (const secret of Object.values(goodSecrets)) expect(stdout).not.toContain(secret);
});

it('names the setting behind each missing secret, and exits with 1', async () => {
  delete portico.secrets.github_app_private_key;
  delete portico.secrets.github_webhook_secret;
  const { code, stdout, stderr } = await cli(['doctor'], { env: cliEnv(portico.admin) });
  expect(stdout).toMatch(
    /^failed +secret \(github\.app\.private_key\): .*"github_app_private_key".* Set it /m,
  );
  expect(stdout).toMatch(/^warning +secret \(github\.webhook_secret\)/m);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/\d checks failed/)]);
});

it('notices a wrong client secret', async () => {
  portico.secrets.oidc_client_secret = 'wrong';
  expect(named(await start(), 'identity_provider')).toMatchObject(says('failed', 'auth.client_secret'));
});

it('names the query that lacks its index', async () => {
  faults.query = ({ collection }) =>
    collection === 'audit' ? Promise.reject(new Error('needs an index')) : undefined;
  expect(named(await start(), 'indexes')).toMatchObject(says('failed', /audit\.recent.*needs an index/));
});

it('tells a message that cannot be sent from one that never arrives', async () => {
  faults.publish = async (_topic, _message, at) => {
    if (at) throw new Error('PERMISSION_DENIED');
  };
  const { id, status } = await start();
  expect(status).toBe('pending');
  portico.clock.advance(MINUTE);
  faults = {};
  await portico.fire('sweep');
  const { data } = await portico.admin.get(`admin/doctor/${id}`);
  expect(data.status).toBe('failed');
  expect(named(data, 'queue')).toMatchObject(says('failed', 'did not reach its worker'));
  expect(named(data, 'delayed_queue')).toMatchObject(says('failed', 'could not be sent: PERMISSION_DENIED'));
});

it("is for admins, and shows a further tenant only that tenant's settings", async () => {
  const [engineer, other] = [
    await portico.clientAs('platform-engineer'),
    await portico.clientAs('admin', { tenant: 'other' }),
  ];
  const { id } = await start();
  expect((await engineer.post('admin/doctor')).status).toBe(403);
  expect((await other.get(`admin/doctor/${id}`)).status).toBe(404);
  const { checks } = await start(other);
  expect(checks.filter(({ setting }) => setting?.startsWith('auth'))).toEqual([]);
  expect(checks.filter(({ name }) => name === 'github')).toMatchObject([
    { setting: 'github.token', ...says('ok', 'acme') },
    says('failed', /nowhere.*github\.organizations/),
  ]);
});

it.each([
  [{ metadata: 'read', contents: 'read' }, 'warning', /contents: write.*members: read/],
  [{ metadata: 'read' }, 'failed', /contents: read \(for reading manifests/],
])('names what an App with %j lacks', async (permissions, status, words) => {
  portico.github.setAppPermissions(permissions);
  expect(named(await start(), 'github')).toMatchObject({ setting: 'github.app', ...says(status, words) });
});
