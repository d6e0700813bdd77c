// One tenant that uses every feature, with "zebra" in all that it stores, and a neighbour that uses few.

import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { expect } from 'vitest';
import { setRemovalHold } from '../../shared/crawl/removals.ts';
import { jobs } from '../../shared/platform/jobs/job.ts';
import { DEFAULT_TENANT } from '../../shared/platform/platform.ts';
import { moldText, onRepo, textInputs } from '../forge/support.ts';
import { backendOf, writePlugin } from '../plugins/support.ts';
import { scratchDir } from '../support/basics.ts';
import { bearerClient } from '../support/client.ts';
import { startWithProvider } from './scripted-provider.ts';

export const NEIGHBOURS_WEBHOOK_SECRET = 'the-secret-of-the-neighbour';
export const KEEPER = 'keeper@zebra.example';
export const FOAL = 'foal@zebra.example';

const PUSHERS = ['zebra-developer', 'zebra-engineer', 'zebra-admin'];

const PLUGIN = `
  sdk.registerBackendRoute({ path: '/', permission: 'signed-in', handler: (app) => app.get('/', (c) => c.json(c.env.config)) });
  sdk.registerBackendRoute({ path: '/staff', permission: 'admin:read', handler: (app) => app.get('/', (c) => c.json(c.env.config)) });
  sdk.registerCatalogProvider({ id: 'herd', async *ingest() {} });`;

export const scorecardText = (name: string) => `apiVersion: portico/v1
kind: Scorecard
metadata: { name: ${name} }
spec:
  rules:
    - { id: guide, title: Has a guide, check: { files: [GUIDE.md] }, remedy: Add one., fix: { file: GUIDE.md, content: Guide } }
`;

const component = (name: string, spec = '') => `apiVersion: backstage.io/v1alpha1
kind: Component
metadata: { name: ${name}, description: Counts zebras, tags: [zebra-tag] }
spec: { type: service, lifecycle: production, owner: zebra-team, ${spec} }
`;

const API = `apiVersion: backstage.io/v1alpha1
kind: API
metadata: { name: zebra-api }
spec:
  type: openapi
  lifecycle: production
  owner: zebra-team
  definition: '{"openapi": "3.0.0", "info": {"title": "Z", "version": "1"}, "paths": {"/zebras": {"get": {}}}}'
`;

const inputs = textInputs('name');
const create = onRepo('make', 'github.repo.create');
const write = (id: string, repo: string) =>
  onRepo(id, 'github.file.create', { repo, path: `${id}.txt`, content: 'zebra' });

const REPOSITORIES = {
  'acme/zebra-shop': {
    'catalog-info.yaml': [component('zebra-shop', 'dependsOn: [component:zebra-barn]'), API].join('---\n'),
    'README.md': '# Zebra shop\n\n![A zebra](zebra.svg)',
    'zebra.svg': '<svg xmlns="http://www.w3.org/2000/svg"><title>zebra</title></svg>',
    '.shoehorn/zebra.yml': 'zebra: [',
  },
  'acme/zebra-inferred': { 'package.json': '{"name": "zebra-inferred"}', Dockerfile: 'FROM node' },
  'acme/zebra-app': {
    'app.manifest.yml': `manifest_version: 1\nid: ${randomUUID()}\nslug: zebra-app\nname: Zebra app\nkind: internal\nrouting: { url: 'https://zebra.example' }`,
  },
  'acme/zebra-catalog': { 'README.md': '# Catalog' },
  'acme/zebra-molds': {
    '.shoehorn/molds/zebra-reviewed.yaml': moldText('zebra-reviewed', {
      inputs,
      approvalFlow: { required: true, steps: [{ name: 'Review', approvers: ['zebra-team'] }] },
      steps: [create],
    }),
    '.shoehorn/molds/zebra-failing.yaml': moldText('zebra-failing', {
      inputs,
      steps: [create, write('fail', 'zebra-absent')],
      rollback: { enabled: true, steps: [write('undo', '${{ inputs.name }}')] },
    }),
  },
  'globex/okapi': { 'README.md': '# Okapi' },
};

async function start(home: string, neighbour: string, pluginsDir: string) {
  const plugin = writePlugin(
    pluginsDir,
    'probe',
    {
      capabilities: { backend: { routes: ['/'], catalogProviders: ['herd'] } },
      config: { filed: { type: 'string' }, typed: { type: 'string' } },
    },
    backendOf(PLUGIN),
  );
  const auth = {
    tenant_claim: 'org',
    tenant_ids: { home, neighbour },
    role_mappings: { staff: 'viewer', engineers: 'developer', platform: 'platform-engineer' },
  };
  const plugins = [{ package: plugin, config: home === DEFAULT_TENANT ? { filed: 'zebra' } : {} }];
  return startWithProvider(
    auth,
    { plugins },
    {
      pluginsDir,
      configure(settings, { github, okta }, secrets) {
        for (const [name, files] of Object.entries(REPOSITORIES))
          github.createRepository(name, files, {
            collaborators: Object.fromEntries(PUSHERS.map((login) => [login, 'push'])),
          });
        github.setSamlIdentities('acme', [
          { nameId: KEEPER, login: 'zebra-keeper' },
          { nameId: 'stray', login: 'zebra-stray' },
        ]);
        okta.state.groups = [{ name: 'zebra-team' }];
        okta.state.people = [{ id: '00uZebra', email: KEEPER, name: 'Zebra Keeper', groups: ['zebra-team'] }];
        secrets.neighbours_webhook = NEIGHBOURS_WEBHOOK_SECRET;
        const { [DEFAULT_TENANT]: top, ...tenants } = {
          [home]: {
            github: { ...settings.github, organizations: ['acme'] },
            forge: { trusted_repositories: ['acme/zebra-molds'] },
            gitops: { repository: 'https://github.com/acme/zebra-catalog.git', base_path: 'catalog' },
            ...okta.settings,
          },
          [neighbour]: {
            github: {
              ...settings.github,
              organizations: ['globex'],
              webhook_secret: { key: 'neighbours_webhook' },
            },
          },
        };
        Object.assign(settings, top, { tenants });
      },
    },
  );
}

/** The body of an answer that must be a success. */
async function ok(request) {
  const { status, text, body, data } = await request;
  expect(status, text).toBeLessThan(300);
  return data ?? body;
}

async function addCatalog(admin) {
  const entity = async (name: string) =>
    (await ok(admin.get(`catalog/entities?q=${name}`))).find((each) => each.name === name).id;
  await ok(admin.patch('teams/zebra-team', { description: 'Keeps zebras' }));
  const barn = { kind: 'service', name: 'zebra-barn', owner_ref: 'zebra-team', tags: ['zebra-tag'] };
  await ok(admin.post('catalog/entities', barn));
  const ids = {
    entity: await entity('zebra-barn'),
    crawled: await entity('zebra-shop'),
    inferred: await entity('zebra-inferred'),
    api: await entity('zebra-api'),
  };
  await ok(admin.put(`catalog/stars/${ids.entity}`));
  await ok(admin.put(`catalog/recent/${ids.entity}`));
  await ok(admin.post('scorecards', { content: scorecardText('zebra-card') }));

  const doc = await ok(
    admin.post('docs', { title: 'Zebra care', content: 'Feed the zebra.', entity_id: ids.entity }),
  );
  await ok(admin.put(`docs/${doc.id}`, { content: 'Water the zebra.' }));
  const [readme] = await ok(admin.get(`docs?entity_id=${ids.crawled}`));
  const [, image] = /docs\/images\/([\w-]+)/.exec((await admin.get(`docs/${readme.id}`)).text);
  return { ...ids, doc: doc.id, image };
}

async function addRuntime(admin, component: string) {
  const environment = await ok(admin.post('environments', { name: 'zebra-stage', type: 'staging' }));
  const spare = await ok(admin.post('environments', { name: 'zebra-spare', type: 'sandbox' }));
  const deployment = await ok(
    admin.post('deployments', { component, environment: environment.id, version: 'zebra-1' }),
  );
  const workloads = [{ kind: 'Deployment', namespace: 'zebra', name: 'zebra-shop', images: ['zebra:1'] }];
  await ok(admin.post('kubernetes/clusters/zebra-cluster/snapshots', { workloads }));
  return { environment: spare.id, deployment: deployment.id };
}

/** One for each thing that can be done to a run. */
async function addRuns(developer, colleague) {
  const run = async (requester, mold: string, name: string) =>
    (
      await ok(
        requester.post('forge/runs', { mold_slug: `zebra-${mold}`, inputs: { name: `zebra-${name}` } }),
      )
    ).id;
  return {
    approve: await run(colleague, 'reviewed', 'approve'),
    reject: await run(colleague, 'reviewed', 'reject'),
    cancel: await run(developer, 'reviewed', 'cancel'),
    retry: await run(developer, 'failing', 'retry'),
    rollback: await run(developer, 'failing', 'rollback'),
  };
}

/** What only a mishap leaves: a held removal and failed jobs. */
async function addMishaps(ctx, admin) {
  await setRemovalHold(ctx, 'zebra', {
    source: 'acme',
    entities: 99,
    reason: 'The zebras left',
    repositories: [],
  });
  const failed = { retry: randomUUID(), dismiss: randomUUID() };
  for (const id of Object.values(failed)) {
    await ctx.store.put(jobs, id, {
      ...{
        id,
        tenant: ctx.tenant,
        type: 'sync-person',
        topic: 'sync',
        payload: { sub: 'zebra', email: null },
      },
      ...{ status: 'failed', attempts: 5, error: 'A zebra ate it', trace_id: ctx.traceId },
      ...{ due_at: ctx.clock.now(), created_at: ctx.clock.now() },
    });
  }
  return { job: failed, removal: (await ok(admin.get('admin/removals')))[0].id };
}

async function addPeople(admin, home: string, { viewer, pushers, spare }) {
  for (const [at, { token }] of pushers.entries())
    await ok(admin.put(`admin/directory/links/${token.email}`, { github_username: PUSHERS[at] }));
  await ok(admin.put('admin/role-mappings', { group: 'zebra-herd', role: 'admin' }));
  await ok(admin.put(`admin/directory/links/${FOAL}`, { github_username: 'zebra-foal' }));
  await ok(admin.post('admin/directory/imports/devices', `email,serial\n${KEEPER},ZEBRA1\n`));
  await ok(admin.patch(`admin/organizations/${home}`, { name: 'Zebra Inc' }));
  for (const { sub } of [viewer, spare])
    await ok(admin.post(`admin/organizations/${home}/members`, { user: sub }));
  const key = await ok(admin.post('auth/apikeys', { name: 'zebra key', role: 'viewer' }));
  // Only the default organization makes others.
  const madeByHand =
    home === DEFAULT_TENANT ? (await ok(admin.post('admin/organizations', { name: 'Zebra Labs' }))).id : home;
  return { key: key.id, user: spare.sub, madeByHand };
}

export async function startTwoTenants(home: string, neighbour: string) {
  const pluginsDir = scratchDir();
  const { portico, arrive, close } = await start(home, neighbour, pluginsDir);
  const person = (group: string) => arrive({ org: 'home', name: 'Zebra Fan', groups: [group, 'zebra-team'] });
  const [viewer, developer, engineer, admin, spare] = [
    await person('staff'),
    await person('engineers'),
    await person('platform'),
    await person('admins'),
    await person('engineers'),
  ];
  const outsider = await arrive({ org: 'neighbour', groups: ['admins'] });
  const agentKey = { name: 'zebra agent', role: 'platform-engineer', permissions: ['kubernetes:push'] };
  const agent = bearerClient(portico.url, (await ok(admin.client.post('auth/apikeys', agentKey))).key);

  await ok(admin.client.patch('admin/plugins/probe', { enabled: true, config: { typed: 'zebra' } }));
  await ok(outsider.client.patch('admin/plugins/probe', { enabled: true }));
  const { cursor } = (await admin.client.get('events')).body;
  const { operation_id: operation } = await ok(admin.client.post('admin/crawl'));
  await portico.fire('crawl');
  await portico.fire('sync');
  const catalog = await addCatalog(admin.client);
  await ok(developer.client.post('teams', { name: 'zebra-guild', members: [FOAL] }));
  const ids = {
    home,
    cursor,
    operation,
    ...catalog,
    ...(await addRuntime(admin.client, catalog.entity)),
    ...(await addPeople(admin.client, home, { viewer, pushers: [developer, engineer, admin], spare })),
    ...(await addMishaps(portico.context(home), admin.client)),
    run: await addRuns(developer.client, spare.client),
    report: (await ok(admin.client.post('admin/doctor'))).id,
    repository: portico.github.repository('acme/zebra-shop').id,
    outsider: outsider.sub,
  };
  await portico.rest();
  return {
    portico,
    ids,
    callers: {
      nobody: portico.anonymous,
      agent,
      viewer: viewer.client,
      developer: developer.client,
      'platform-engineer': engineer.client,
      admin: admin.client,
    },
    outsider: outsider.client,
    async close() {
      await close();
      rmSync(pluginsDir, { recursive: true });
    },
  };
}
export type TwoTenants = Awaited<ReturnType<typeof startTwoTenants>>;
