import { execFile } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { scratchDir } from '../support/basics.ts';
import { cliEnv, portico } from '../support/cli.ts';
import { EXAMPLES } from '../support/portico.ts';
import { startForge, SUCCEEDED, TRUSTED } from './support.ts';

let forge, github, dev;
beforeAll(async () => {
  forge = await startForge({ reposDir: EXAMPLES });
  ({ github } = forge);
  await forge.fire('crawl');
  dev = await forge.person('dev');
  await forge.fire('sync');
});
afterAll(() => forge?.close());

test('the demo’s molds have no problems', async () => {
  expect((await dev.get('forge/molds')).data.map(({ runnable }) => runnable)).toEqual([true, true, true]);
  expect(
    (await forge.admin.get('catalog/problems?limit=100')).data.filter(({ repo }) => repo === TRUSTED),
  ).toEqual([]);
});

test.each([
  ['users', 'novak', { value: 'viewer@acme.example', label: 'Vera Novak' }],
  ['groups', 'fulfil', { value: 'fulfilment', label: 'Fulfilment' }],
  ['repositories', 'ledger', { value: 'acme/ledger', label: 'acme/ledger' }],
  ['entities&type=library', 'service', { value: 'service-kit', label: 'Service Kit' }],
])('a picker of %s finds "%s"', async (source, q, choice) => {
  expect((await dev.get(`forge/choices?source=${source}&q=${q}`)).data).toEqual([choice]);
});

test('node-service makes a service that passes its own test and appears in the catalog', async () => {
  const description = 'Says "hi": # and\nmore';
  const run = await forge.run(dev, 'node-service', {
    name: 'gift-cards',
    description,
    team: 'payments',
    container: false,
  });
  expect(run).toMatchObject({ ...SUCCEEDED, steps: Array(3).fill({ status: 'succeeded' }) });
  const [files, checkout] = [github.listFiles('acme/gift-cards'), scratchDir()];
  onTestFinished(() => rmSync(checkout, { recursive: true }));
  expect([github.commits('acme/gift-cards').length, files.includes('Dockerfile')]).toEqual([2, false]);
  for (const path of files) {
    mkdirSync(dirname(join(checkout, path)), { recursive: true });
    writeFileSync(join(checkout, path), github.readFile('acme/gift-cards', path));
  }
  const { stdout } = await promisify(execFile)(process.execPath, ['--test', '--test-reporter=tap'], {
    cwd: checkout,
  });
  expect(stdout).toContain('# pass 1');
  await forge.fire('crawl');
  expect((await dev.get('catalog/entities/by-name/service/default/gift-cards')).data.entity).toMatchObject({
    description,
    owner_ref: 'payments',
    inferred: false,
  });
});

test('node-service refuses a name that is taken, even where the requester can push, but can be repeated', async () => {
  const inputs = (name: string) => ({ name, description: 'New', team: 'payments' });
  github.clearRequests();
  for (const [client, dry_run] of [
    [dev, false],
    [dev, true],
    [forge.admin, false],
  ]) {
    const { error } = await forge.run(client, 'node-service', inputs('payments-service'), { dry_run });
    expect(error).toContain('acme/payments-service already exists. Choose another name.');
  }
  expect(forge.writes()).toEqual([]);
  expect(await forge.run(dev, 'node-service', inputs('gift-cards'))).toMatchObject(SUCCEEDED);
});

test('dependency-updates opens a pull request where the requester’s team can push, and nowhere else', async () => {
  const run = (repository) => forge.run(dev, 'dependency-updates', { repository, ecosystem: 'gomod' });
  expect(await run('acme/payments-service')).toMatchObject(SUCCEEDED);
  expect(github.pullRequests('acme/payments-service')).toMatchObject([{ files: ['.github/dependabot.yml'] }]);
  expect((await run('acme/storefront-web')).error).toContain('cannot push to it');
});

test('repository-access grants access once a lead has approved', async () => {
  const { id } = await forge.start(dev, 'repository-access', {
    repository: 'acme/storefront-web',
    team: 'payments',
    reason: 'For the payment form',
  });
  await (await forge.person('lead')).post(`forge/runs/${id}/approve`);
  expect(await forge.ended(id)).toMatchObject(SUCCEEDED);
  expect(github.repository('acme/storefront-web').teams.payments).toBe('push');
});

describe('portico run', () => {
  const run = (...args: string[]) => portico(['run', ...args], { env: cliEnv(forge.admin) });
  const service = (name: string) => [
    'node-service',
    '-i',
    `name=${name}`,
    '-i',
    'description=a=b',
    '-i',
    'team=data',
  ];

  test('follows a run to its end, with inputs typed by the form', async () => {
    const { code, stdout, stderr } = await run(...service('by-hand'), '-i', 'port=9090', '-o', 'json');
    expect(stderr).toContain('"Commit the service" succeeded');
    expect([code, JSON.parse(stdout)]).toMatchObject([
      0,
      { ...SUCCEEDED, inputs: { port: 9090, description: 'a=b' } },
    ]);
  });

  test('prints the files of a dry run', async () => {
    expect((await run(...service('planned'), '--dry-run')).stdout).toMatch(
      /\+ Dockerfile \(\d+ bytes\)\n {4}FROM node:24-slim/,
    );
  });

  test('exits with 4 for a bad input, and with 1 when the run fails', async () => {
    expect(await run(...service('Bad'))).toMatchObject({
      code: 4,
      stderr: expect.stringContaining('inputs.name must match'),
    });
    expect(await run(...service('fine'), '-i', 'owner=nobody')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('not an organization'),
    });
  });
});
