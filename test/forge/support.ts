import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect } from 'vitest';
import { stringify } from 'yaml';
import { startPortico } from '../support/portico.ts';
import { signIn } from '../support/sign-in.ts';

export const TRUSTED = 'acme/platform-molds';
export const UNTRUSTED = 'acme/playground';
export const SECRET = 'Tk9/s3cr3t+Value=42x';

export const moldText = (name: string, mold: object) =>
  stringify({ version: '1.0.0', ...mold, metadata: { name, ...mold.metadata } }, { lineWidth: 0 });

export const textInputs = (...names: string[]) => ({
  type: 'object',
  properties: Object.fromEntries(names.map((name) => [name, { type: 'string' }])),
});

/** A step on the repository that the input `name` names. */
export const onRepo = (id: string, action: string, inputs = {}, rest = {}) => ({
  id,
  action,
  inputs: {
    owner: 'acme',
    [action === 'github.repo.create' ? 'name' : 'repo']: '${{ inputs.name }}',
    ...inputs,
  },
  ...rest,
});

export const SKELETON = { '.shoehorn/molds/skeleton/a': 'a', '.shoehorn/molds/skeleton/b': 'b' };
export const SCAFFOLD = {
  inputs: textInputs('name'),
  steps: [
    onRepo('make', 'github.repo.create'),
    onRepo('files', 'github.template.apply', { source_path: 'skeleton' }),
    onRepo('branch', 'github.file.create', { branch: 'next', path: 'c', content: 'c' }),
    onRepo('pull', 'github.pr.create', { head: 'next', title: 'Next' }),
  ],
};

/** What one run of `SCAFFOLD` leaves, however often it was interrupted. */
export function expectOneOfEach(github, name: string) {
  expect(github.requests({ method: 'POST', path: '/orgs/acme/repos', body: `"${name}"` })).toHaveLength(1);
  expect(github.pullRequests(`acme/${name}`)).toHaveLength(1);
  expect(github.commits(`acme/${name}`, 'next').map(({ files }) => files)).toEqual([
    ['c'],
    ['.portico-seed', 'a', 'b'],
    ['.portico-seed'],
  ]);
}

/** A server on loopback that records requests. `answer` may be replaced. */
export async function startServer() {
  const server = createServer(async (request, response) => {
    const body = await text(request);
    const seen = { method: request.method, url: request.url, headers: request.headers, body };
    stub.requests.push(seen);
    stub.answer(seen, response);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const host = `127.0.0.1:${server.address().port}`;
  const stub = {
    host,
    port: server.address().port,
    url: `http://${host}`,
    requests: [],
    answer: (_request, response) => json(response, 200, { ok: true }),
    reset() {
      stub.requests.length = 0;
      stub.answer = (_request, response) => json(response, 200, { ok: true });
    },
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
  return stub;
}

export const json = (response, status: number, body: unknown) =>
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));

/** Portico with a trusted and an untrusted repository of molds, and a server that trusted molds may call. */
export async function startForge({ forge = {}, ...options } = {}) {
  const server = await startServer();
  const portico = await startPortico({
    ...options,
    configure(settings, { github }, secrets) {
      github.createOrganization('acme');
      settings.github.organizations = ['acme'];
      Object.assign(secrets, {
        api_token: SECRET,
        chat: `${server.url}/chat/T0KEN-of-the-hook`,
        gh: github.token,
      });
      settings.forge = {
        trusted_repositories: [TRUSTED],
        secrets: {
          API_TOKEN: { key: 'api_token' },
          GITHUB_TOKEN: { key: 'gh' },
          github_token: { key: 'gh' },
          slack_webhook: { key: 'chat' },
        },
        env: { API: server.url, GITHUB_API: github.url, GITHUB_FORGE_ORGANIZATION: 'acme' },
        allowed_hosts: [server.host, new URL(github.url).host],
        ...forge,
      };
    },
  });
  const { github } = portico;

  async function push(files: Record<string, string | Uint8Array | null>, repo = TRUSTED) {
    if (github.repository(repo)) github.commit(repo, files);
    else github.createRepository(repo, files);
    await portico.fire('crawl');
  }

  const addMolds = (molds: Record<string, object>, repo = TRUSTED) =>
    push(
      Object.fromEntries(
        Object.entries(molds).map(([name, mold]) => [`.shoehorn/molds/${name}.yaml`, moldText(name, mold)]),
      ),
      repo,
    );

  async function start(client, mold_slug: string, inputs = {}, rest = {}) {
    const { status, data, error } = await client.post('forge/runs', { mold_slug, inputs, ...rest });
    expect({ status, error }).toEqual({ status: 201, error: undefined });
    return data;
  }

  const get = async (id: string) => (await portico.admin.get(`forge/runs/${id}`)).data;

  /** The run once it has ended. Time is pushed past each wait for another attempt. */
  async function ended(id: string) {
    for (let waits = 0; waits < 20; waits++) {
      await portico.settle();
      const run = await get(id);
      if (!['queued', 'running'].includes(run.status)) return run;
      portico.clock.advance(10_000);
    }
    throw new Error(`The run did not end: ${JSON.stringify(await get(id))}`);
  }

  return {
    ...portico,
    server,
    push,
    addMolds,
    start,
    get,
    ended,
    run: async (...request: Parameters<typeof start>) => ended((await start(...request)).id),
    events: async (id: string) => (await portico.admin.get(`forge/runs/${id}/events`)).data,
    person: (name: string) => signIn(portico.url, `${name}@acme.example`),
    writes: () =>
      github.requests(({ method, path }) => method !== 'GET' && !/graphql|access_tokens/.test(path)),
    async close() {
      server.close();
      await portico.close();
    },
  };
}

export const SUCCEEDED = { status: 'succeeded', error: null };

export const fixtureMolds = (...names: string[]) =>
  Object.fromEntries(
    names.map((name) => [
      `.shoehorn/molds/${name}.yaml`,
      readFileSync(join(import.meta.dirname, `fixtures/${name}.yaml`)),
    ]),
  );

export const teamManifest = (name: string) =>
  `apiVersion: portico/v1\nkind: Group\nmetadata: {name: ${name}, owner: ${name}}\n`;
