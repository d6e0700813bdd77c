// Measures the built `portico serve` in a process of its own, crawling a GitHub stand-in that runs in this one.

import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startLocalHost } from '../../cli/serve/local-host.ts';
import { startGitHubStandIn } from '../../demo/github/index.ts';
import { createApiKey } from '../../shared/access/api-keys.ts';
import { createSystemActor } from '../../shared/platform/actor.ts';
import { parseConfig } from '../../shared/platform/config/load.ts';
import { createContext } from '../../shared/platform/context.ts';
import { listen } from '../../shared/platform/local/listen.ts';
import { createLocalSecrets } from '../../shared/platform/local/local-secrets.ts';
import { capturedLog, scratchDir, until } from '../support/basics.ts';
import { apiClient, bearerClient } from '../support/client.ts';
import { checkRelations, foundCompany } from './company.ts';
import { measure, median, say, secondsSince } from './tools.ts';
import { workloads } from './workloads.ts';

const RESTARTS = 3;
const PUSHES = 9;

export function memoryOf(pid: number) {
  const status = readFileSync(`/proc/${pid}/status`, 'utf8');
  const mebibytes = (name) => Number(new RegExp(`${name}:\\s+(\\d+)`).exec(status)[1]) / 1024;
  return { rssMiB: mebibytes('VmRSS'), peakMiB: mebibytes('VmHWM') };
}

/** An installation with one admin key and nothing else. */
async function install(dataDir, github) {
  const listener = await listen(0);
  const settings = {
    public_url: listener.url,
    // The limiter still counts each request; one key must not be taken for a runaway script.
    rate_limits: { read_per_minute: 100_000_000 },
    github: {
      api_url: github.url,
      organizations: ['acme'],
      token: { name: 'github' },
      webhook_secret: { name: 'webhook' },
      crawl: { infer: false },
    },
  };
  writeFileSync(join(dataDir, 'portico.yaml'), JSON.stringify(settings));
  const parts = {
    config: parseConfig(settings),
    secretSource: createLocalSecrets(dataDir),
    log: capturedLog().log,
  };
  const host = await startLocalHost({ listener, dataDir, ...parts, schedules: false });
  const ctx = createContext(host.platform, { tenant: 'default', actor: createSystemActor('benchmark') });
  const { key } = await createApiKey(ctx, { name: 'benchmark', role: 'admin' });
  await host.close();
  return bearerClient(listener.url, key);
}

/** From the webhook of a push that edits one entity, until a search finds the new word. */
async function pushUntilFound(github, client, word: string) {
  const [repository, path] = ['acme/catalog-0', 'part-0/catalog-info.yaml'];
  const edited = github.readFile(repository, path).replace('description: ', `description: ${word} `);
  const { webhook } = github.commit(repository, { [path]: edited });
  const began = performance.now();
  await github.deliver(webhook, `${client.url}/api/v1/webhooks/github`);
  await until('the push', 10, async () => (await client.get(`search?q=${word}`)).data.length > 0);
  return secondsSince(began);
}

export async function measureServe(
  cli: string,
  size: { entities: number; docs?: number; filesPerRepository?: number },
  apis = ['own', 'backstage'],
) {
  const dataDir = scratchDir();
  const github = await startGitHubStandIn();
  const company = foundCompany(github, size);
  const client = await install(dataDir, github);
  const total = async (path) => (await client.get(path).catch(() => undefined))?.body?.pagination?.total;
  let server;

  async function start() {
    const began = performance.now();
    const args = [
      'serve',
      '--port',
      new URL(client.url).port,
      '--data',
      dataDir,
      '--config',
      join(dataDir, 'portico.yaml'),
    ];
    server = spawn(process.execPath, [...(process.env.BENCH_NODE_OPTIONS?.split(' ') ?? []), cli, ...args], {
      env: {
        ...process.env,
        PORTICO_SECRET_GITHUB: github.token,
        PORTICO_SECRET_WEBHOOK: github.webhookSecret,
      },
      stdio: ['ignore', openSync(join(dataDir, 'log'), 'a'), 'ignore'],
    });
    await until('the first page', 10, async () => {
      assert.equal(server.exitCode, null, 'The server stopped');
      return (await total('catalog/entities')) !== undefined;
    });
    return secondsSince(began);
  }
  const stop = () => (server.exitCode === null && server.kill() ? once(server, 'exit') : undefined);

  try {
    say(`Portico: crawling ${size.entities} entities and ${size.docs ?? 0} docs`);
    // The first start fires the crawl, so the clock runs from the start of the process.
    const began = performance.now();
    await start();
    await until('the entities', 100, async () => (await total('catalog/entities?limit=1')) >= size.entities);
    if (size.docs) await until('the docs', 250, async () => (await total('docs?limit=1')) >= size.docs);
    const ingestSeconds = secondsSince(began);
    const afterIngest = memoryOf(server.pid);
    await checkRelations(client, company);
    assert.equal((await apiClient(client.url).get('catalog/entities')).status, 401);
    // What follows an ingest, such as scoring, would otherwise be timed with the requests.
    await until(
      'the jobs',
      250,
      async () =>
        (await total('admin/jobs?status=pending')) + (await total('admin/jobs?status=running')) === 0,
    );
    const settledSeconds = secondsSince(began);

    const timed = { own: {}, backstage: {} };
    for (const [api, questions] of Object.entries(workloads(company))) {
      for (const [name, { paths, check }] of Object.entries(questions)) {
        if (!apis.includes(api)) continue;
        say(`Portico: ${name}, through ${api === 'own' ? 'its own' : "Backstage's"} API`);
        timed[api][name] = await measure(
          paths.map((path) => client.url + path),
          { headers: client.headers, check },
        );
      }
    }
    const searchBegan = performance.now();
    assert.ok((await total(`search?q=${company.asked.terms[0]}`)) > 0);
    const firstSearchSeconds = secondsSince(searchBegan);
    const afterRequests = memoryOf(server.pid);

    const pushes = [];
    while (pushes.length < PUSHES) pushes.push(await pushUntilFound(github, client, `edit${pushes.length}`));

    const restarts = [];
    while (restarts.length < RESTARTS) {
      await stop();
      restarts.push(await start());
      assert.equal(await total('catalog/entities'), size.entities);
    }
    return {
      ingestSeconds,
      settledSeconds,
      firstSearchSeconds,
      afterIngest,
      afterRequests,
      requests: timed,
      pushSeconds: median(pushes),
      restartSeconds: median(restarts),
    };
  } finally {
    await stop();
    await github.close();
    rmSync(dataDir, { recursive: true, force: true });
  }
}
