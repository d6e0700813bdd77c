import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { expect, it, onTestFinished, vi } from 'vitest';
import { parseDocument } from 'yaml';
import { readConfigFile } from '../../cli/serve/config-file.ts';
import { startLocalHost } from '../../cli/serve/local-host.ts';
import { startStandIns } from '../../demo/stand-ins.ts';
import { LocalDatabase } from '../../shared/platform/local/database.ts';
import { listen } from '../../shared/platform/local/listen.ts';
import { createLocalSecrets } from '../../shared/platform/local/local-secrets.ts';
import { prepareStorage } from '../../shared/platform/store/format.ts';
import { capturedLog, scratchDir } from '../support/basics.ts';
import { portico, spawnPortico } from '../support/cli.ts';
import { bearerClient } from '../support/client.ts';
import { REPOSITORY_ROOT } from '../support/material.ts';
import { signIn } from '../support/sign-in.ts';

async function start(args, ready, cwd?, env?) {
  const server = spawnPortico(['serve', ...args], { cwd, env });
  onTestFinished(() => void server.child.kill('SIGKILL'));
  const printed = () => server.output.stdout + server.output.stderr;
  await vi.waitUntil(() => ready.test(printed()) || server.child.exitCode !== null, { timeout: 90_000 });
  expect(printed()).toMatch(ready);
  return { ...server, url: ready.exec(printed())[1] };
}

async function startDemo(data) {
  const server = await start(['--demo', '--port', '0', '--data', data], /running at (\S+)/);
  const demo = JSON.parse(readFileSync(join(data, 'demo.json'), 'utf8'));
  expect(demo).toEqual({
    url: server.url,
    github_url: expect.stringContaining('127.0.0.1'),
    github_token: expect.any(String),
    admin_token: expect.any(String),
  });
  return { ...server, admin: bearerClient(demo.url, demo.admin_token) };
}

it('crawls the demo company, keeps what it acknowledged through kill -9, and stops cleanly on Ctrl-C', async () => {
  const data = scratchDir();
  const first = await startDemo(data);
  const { entity } = (await first.admin.post('catalog/entities', { kind: 'service', name: 'survivor' })).data;
  first.child.kill('SIGKILL');
  await first.ended;

  const { admin, child, ended } = await startDemo(data);
  expect(admin.headers).toEqual(first.admin.headers);
  expect((await admin.get(`catalog/entities/${entity.id}`)).data.entity).toEqual(entity);
  expect((await admin.get('catalog/entities?q=survivor')).data).toHaveLength(1);
  await expect
    .poll(async () => (await admin.get('catalog/entities/by-name/service/default/payments-service')).status)
    .toBe(200);

  const rival = await portico(['serve', '--demo', '--port', '0', '--data', data]);
  expect([rival.code, rival.stderr]).toEqual([1, expect.stringContaining('another Portico is using it')]);
  child.kill('SIGINT');
  const { code, stdout } = await ended;
  expect(code).toBe(0);
  for (const line of stdout.trim().split('\n')) expect(JSON.parse(line)).toHaveProperty('severity');
});

it('shows a terminal the first crawl and then the address, and after that a short line for each request', async () => {
  const env = { NODE_OPTIONS: '--import=data:text/javascript,process.stdout.isTTY=true', NO_COLOR: '1' };
  const args = ['--demo', '--port', '0', '--data', scratchDir()];
  const { output, url } = await start(args, /running at (\S+)\n/, undefined, env);
  const screen = () =>
    output.stdout.split('\n').map((line) => stripVTControlCharacters(line.split('\r').at(-1)));
  expect(output.stdout).toMatch(/Crawling GitHub: \d+ of \d+ steps done/);
  expect(screen()).toEqual([
    expect.stringMatching(/^Crawled GitHub: (\d+) of \1 steps done$/),
    expect.stringContaining('demo.json'),
    '',
    `Portico is running at ${url}`,
    '',
  ]);

  await fetch(`${url}/api/v1/me`);
  await expect
    .poll(() => screen().at(-2))
    .toMatch(/^\d\d:\d\d:\d\d warning GET \/api\/v1\/me 401 UNAUTHENTICATED \d+ ms$/);
});

const EXAMPLE = readFileSync(join(REPOSITORY_ROOT, 'portico.example.yaml'), 'utf8');

async function unusedAddress() {
  const taken = await listen(0);
  await taken.close();
  return taken.url;
}

it('signs in and crawls from the example configuration, once its values and secrets are filled in', async () => {
  const [cwd, url] = [scratchDir(), await unusedAddress()];
  const outside = await startStandIns({ publicUrl: url, dataDir: scratchDir() });
  onTestFinished(() => outside.close());
  const { github, settings, secrets } = outside;
  github.createRepository('acme/shop', { 'README.md': '# Shop' });
  const example = parseDocument(EXAMPLE);
  example.set('public_url', url);
  example.setIn(['auth', 'issuer'], settings.auth.issuer);
  example.setIn(['auth', 'client_id'], settings.auth.client_id);
  example.setIn(['github', 'api_url'], github.url);
  example.setIn(['github', 'app', 'id'], github.app.id);
  writeFileSync(join(cwd, 'portico.yaml'), String(example));
  mkdirSync(join(cwd, '.portico/data/secrets'), { recursive: true });
  writeFileSync(
    join(cwd, '.portico/data/secrets/portico'),
    JSON.stringify({ ...secrets, github_app_private_key: github.app.privateKey }),
  );

  const { child, ended } = await start(['--port', new URL(url).port], /listening on ([^\s,]+)/, cwd);
  const admin = await signIn(url, 'admin@acme.example');
  expect((await admin.get('admin/integrations')).status).toBe(200);
  await expect.poll(async () => (await admin.get('catalog/entities?q=shop')).data).toHaveLength(1);
  child.kill('SIGINT');
  expect((await ended).code).toBe(0);
});

it('refuses a store from a newer version, and leaves what is in it alone', async () => {
  const cwd = scratchDir();
  writeFileSync(join(cwd, 'portico.yaml'), 'public_url: http://127.0.0.1\n');
  const newer = await startLocalHost({
    listener: await listen(0),
    dataDir: cwd,
    config: await readConfigFile(join(cwd, 'portico.yaml')),
    secretSource: createLocalSecrets(cwd),
    log: capturedLog().log,
    schedules: false,
  });
  await prepareStorage(newer.platform, Array(99).fill(vi.fn()));
  await newer.close();
  function contents() {
    const database = new LocalDatabase(join(cwd, 'portico.db'));
    const all = (sql) => database.prepare(sql).all([]);
    const found = all('SELECT * FROM sqlite_master').map((part) => ({
      ...part,
      rows: part.type === 'table' && all(`SELECT * FROM "${part.name}"`),
    }));
    database.close();
    return found;
  }
  const before = contents();

  expect(await portico(['serve', '--port', '0', '--data', cwd], { cwd })).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/format 100.*Upgrade Portico/),
  });
  expect(contents()).toEqual(before);
});

it.each([
  [
    'public_url: http://127.0.0.1\ngithub:\n  organisations: [acme]\n',
    /portico.yaml:3: github.organisations .*"organizations"/,
  ],
  ['public_url: portal.example.com\n', /portico.yaml:1: public_url must be a valid URL/],
  ['', /public_url is required/],
  ['a: 1\na: 2\n', /portico.yaml:2: /],
])('stops at a wrong setting in %j', async (text, message) => {
  const cwd = scratchDir();
  writeFileSync(join(cwd, 'portico.yaml'), text);
  expect(await portico(['serve', '--port', '0'], { cwd })).toMatchObject({
    code: 4,
    stderr: expect.stringMatching(message),
  });
});

it('says so when its port is taken', async () => {
  const taken = await listen(0);
  onTestFinished(() => taken.close());
  const { code, stderr } = await portico([
    'serve',
    '--demo',
    '--port',
    new URL(taken.url).port,
    '--data',
    scratchDir(),
  ]);
  expect([code, stderr]).toEqual([1, expect.stringContaining('already in use')]);
});
