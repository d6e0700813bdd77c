import { rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { once } from 'node:events';
import { join } from 'node:path';
import { afterAll, beforeEach, expect, it } from 'vitest';
import { findHttpFunction } from '../../functions/table.ts';
import { deploy } from '../../scripts/deploy/steps.ts';
import { startPortico } from '../support/portico.ts';
import { createCloud } from './cloud.ts';

const SETTINGS = `
auth: { issuer: "https://id.example.com", client_id: portico, client_secret: { name: oidc } }
github: { organizations: [acme], app: { id: 1 }, webhook_secret: { name: hook } }
forge: { secrets: { PAGER: { name: molds, key: pager } } }
tenants:
  other: { github: { organizations: [other], token: { name: other-token }, webhook_secret: { name: hook } } }
`;

let root, read, calls, install, change, getState;

const portico = await startPortico();
/** How many more calls to each function Google itself refuses. */
let refusals: Record<string, number>;

/** Hosting and Cloud Run's check of the caller, in front of the real routes. */
const site = createServer((request, response) => {
  const name = findHttpFunction(request.url);
  const { isPublic, services } = getState();
  if (refusals[name]-- > 0 || !(isPublic || services[name].isUnchecked)) {
    response.writeHead(403, { 'content-type': 'text/html' }).end('<h1>Error: Forbidden</h1>');
  } else {
    void fetch(portico.url + request.url).then(async (answer) =>
      response.writeHead(answer.status).end(await answer.text()),
    );
  }
}).listen(0, '127.0.0.1');
await once(site, 'listening');
afterAll(async () => {
  site.close();
  await portico.close();
});

function deployWith(settings: string, options = {}) {
  writeFileSync(join(root, 'portico.yaml'), settings);
  return deploy(
    root,
    { project: 'acme-portal', config: join(root, 'portico.yaml'), ...options },
    { tries: 3, pauseMs: 0 },
  );
}

beforeEach(() => {
  ({
    root,
    read,
    listCalls: calls,
    install,
    change,
    getState,
  } = createCloud(`http://127.0.0.1:${site.address().port}`));
  refusals = {};
});

it('builds, applies, and then uploads to the site and region that Terraform reports', async () => {
  const said = await deployWith(`public_url: https://portal.example.com${SETTINGS}`, { yes: true });
  expect(calls()).toEqual([
    '/: npm run indexes',
    '/: npm run build -- --config /portico.yaml',
    '/terraform/: terraform init',
    '/terraform/: terraform apply -var-file=/dist/portico.tfvars.json -parallelism=25 -auto-approve -input=false',
    '/terraform/: terraform output -json',
    '/: gcloud run services list --project acme-portal --region europe-west1 --format json',
    '/dist/: firebase hosting:sites:list --json --project acme-portal --non-interactive',
    '/dist/: firebase hosting:sites:create acme-portal --project acme-portal --non-interactive',
    '/dist/: firebase deploy --only hosting --project acme-portal --non-interactive',
  ]);
  expect(JSON.parse(read('dist/portico.tfvars.json'))).toMatchObject({
    project_id: 'acme-portal',
    domain: 'portal.example.com',
    settings: { github: { organizations: ['acme'] } },
  });
  const { hosting } = JSON.parse(read('dist/firebase.json'));
  expect(hosting).toMatchObject({ site: 'acme-site', public: 'web' });
  expect(new Set(hosting.rewrites.flatMap(({ run }) => run?.region ?? []))).toEqual(
    new Set(['europe-west1']),
  );
  expect(said).toMatch(
    /https:\/\/portal.example.com\n.*CNAME acme-site.web.app\n.*gcloud secrets versions add portico /,
  );
});

it('grants each secret only to the functions that use it', async () => {
  await deployWith(SETTINGS, { plan: true });
  const usersOfGitHub = ['admin', 'catalog', 'crawler', 'forge', 'lookup', 'mold-runner', 'sync'];
  expect(JSON.parse(read('dist/portico.tfvars.json')).secret_readers).toEqual({
    portico: usersOfGitHub,
    'portico-plugin-key': [],
    'other-token': usersOfGitHub,
    oidc: ['admin', 'auth', 'catalog', 'forge', 'lookup'],
    hook: ['admin', 'webhooks'],
    molds: ['admin', 'forge', 'mold-runner'],
  });
});

it("gives the key for plugins' settings to the functions that run them, once there is a plugin", async () => {
  expect(await deployWith('{}')).not.toContain('portico-plugin-key');
  expect(await deployWith('plugins: [./plugins/oncall]')).toContain('versions add portico-plugin-key ');
  expect(JSON.parse(read('dist/portico.tfvars.json')).secret_readers['portico-plugin-key']).toEqual([
    'admin',
    'mold-runner',
    'sync',
  ]);
});

it.each([
  ['{}', 'acme-portal'],
  ['public_url: https://acme-dev.web.app/', 'acme-dev'],
])('only plans when asked to, and takes %s for the site %s', async (settings, site) => {
  await deployWith(settings, { plan: true });
  expect(calls().at(-1)).toBe('/terraform/: terraform plan -var-file=/dist/portico.tfvars.json');
  expect(JSON.parse(read('dist/portico.tfvars.json')).site_id).toBe(site);
});

it.each([
  ['log_level: warn\ngithub: { organisations: [acme] }', {}, 'portico.yaml:2: '],
  ['public_url: http://localhost:8080', {}, 'public_url is http://localhost:8080'],
  ['{}', { project: 'My Project' }, "--project must be a project's id"],
])('runs nothing for %j %j', async (settings, options, message) => {
  await expect(deployWith(settings, options)).rejects.toMatchObject({
    exitCode: 4,
    message: expect.stringContaining(message),
  });
  expect(calls()).toEqual([]);
});

it('does not begin without the tool for its last step', async () => {
  rmSync(join(root, 'bin/firebase'));
  await expect(deployWith('{}')).rejects.toThrow('firebase-tools');
  expect(calls()).toEqual([]);
});

it('uploads nothing after a failed apply', async () => {
  install('terraform', '[ "$1" != apply ]');
  await expect(deployWith('{}')).rejects.toThrow(/^terraform apply .* failed/);
  expect(calls().at(-1)).toContain('terraform apply');
});

it('does not take an empty plan for success while a function runs its old code', async () => {
  await deployWith('{}');
  change({ source: 'two', failingBuild: 'forge' });
  await expect(deployWith('{}')).rejects.toThrow(/^terraform apply .* failed/);
  await expect(deployWith('{}')).rejects.toThrow(/do not run this build: forge\. .*restart_marker/s);
  expect(calls().filter((call) => call.includes('firebase deploy'))).toHaveLength(1);
});

it('does not count a revision that never started, or a service that is missing', async () => {
  const { sync: _, ...others } = getState().services;
  change({ services: { ...others, auth: { isStarting: false } } });
  await expect(deployWith('{}')).rejects.toThrow('do not run this build: auth, sync.');
});

it('opens only the HTTPS functions another way where allUsers is refused, and remembers that', async () => {
  change({ allowsAllUsers: false });
  const listOpen = () =>
    Object.keys(getState().services).filter((name) => getState().services[name].isUnchecked);
  expect(await deployWith('{}')).toContain('Portico is deployed');
  expect(listOpen()).toEqual(['auth', 'catalog', 'lookup', 'forge', 'admin', 'webhooks']);

  change({ source: 'two' });
  expect(await deployWith('{}')).toContain('Portico is deployed');
  expect(listOpen()).toHaveLength(6);
  expect(calls().filter((call) => call.includes('terraform apply'))).toHaveLength(3);
});

it('waits for a grant to take effect, and fails if a function never answers', async () => {
  refusals = { auth: 2, webhooks: Infinity };
  await expect(deployWith('{}')).rejects.toThrow(/does not answer.*\n {2}webhooks: .* gave 403[^\n]*\n[^ ]/);
});

it('creates no site in a project that has a default one', async () => {
  change({ sites: [{ name: 'projects/acme-portal/sites/acme-portal-1a2b', type: 'DEFAULT_SITE' }] });
  await deployWith('{}');
  expect(calls().join()).not.toContain('sites:create');
});

it('leaves the portal closed when the operator withholds the grant', async () => {
  writeFileSync(join(root, 'terraform/terraform.tfvars'), 'grant_public_invoker = false\n');
  expect(await deployWith('{}', { yes: true })).toContain('keeps these functions closed: auth, ');
  expect(calls().join()).not.toContain('--no-invoker-iam-check');
});
