// Developers do whatever they may, and platform engineers tidy up after them. No developer may gain anything by it.

import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { moldText, startForge, textInputs, UNTRUSTED } from '../forge/support.ts';
import { clusterTools, marked, namespace as clusterNamespace, workload } from '../kubernetes/support.ts';
import { bearerClient } from '../support/client.ts';

const SEEDS = Array.from({ length: Number(process.env.RIGHTS_SEEDS ?? 3) }, (_, at) => at + 1);
const STEPS = 70;

/** The developer is in the directory group payments, which owns none of what is watched. */
const [DEV, VICTIM, BYSTANDER] = ['dev', 'priya.nair', 'viewer'].map((name) => `${name}@acme.example`);
/** Two directory groups, a team that a platform engineer made, and a name that no team has yet. */
const TEAMS = ['checkout', 'platform-leads', 'vault', 'ghost'];
const OWNERS = { basket: 'checkout', safe: 'vault', attic: 'ghost', shelf: 'shop/checkout', diary: VICTIM };
/** Besides those: one from a file, one from a repository, one from a cluster, and one that has only a creator. */
const SERVICES = [...Object.keys(OWNERS), 'till', 'coupons', 'queue', 'sketch'];

const toManifest = (kind: string, metadata: object, spec = {}) =>
  JSON.stringify({ apiVersion: 'portico/v1', kind, metadata, spec });
const toBackstage = (kind: string, metadata: object, spec: object) =>
  JSON.stringify({ apiVersion: 'backstage.io/v1alpha1', kind, metadata, spec });

async function startWorld() {
  const forge = await startForge();
  onTestFinished(forge.close);
  const { github } = forge;
  github.createRepository('acme/till', {
    'catalog-info.yaml': toManifest('Service', { name: 'till', owner: 'checkout' }),
  });
  github.createRepository('acme/coupons', { CODEOWNERS: '* @acme/checkout' });
  const steps = [{ id: 'say', adapter: 'log', config: { message: 'Shipped' } }];
  await forge.addMolds({ guarded: { approvalFlow: { steps: [{ approvers: TEAMS }] }, steps } });
  await forge.fire('sync');
  const [dev, lead, victim] = await Promise.all(['dev', 'lead', 'priya.nair'].map(forge.person));
  await lead.post('teams', { name: 'vault', members: [VICTIM] });
  await lead.post('environments', { name: 'live', type: 'production' });
  for (const [name, owner_ref] of Object.entries(OWNERS))
    await lead.post('catalog/entities', { kind: 'service', name, owner_ref });
  await victim.post('catalog/entities', { kind: 'service', name: 'sketch' });
  const workloads = new Map([
    ['', workload('queue', { namespace: 'shop', annotations: marked({ owner: 'checkout' }) })],
  ]);
  await clusterTools(() => forge).push('prod', [...workloads.values()]);

  const find = async (key: string) => (await lead.get(`catalog/entities/by-name/${key}`)).data?.entity;
  const keys = [...SERVICES.map((name) => `service/default/${name}`), 'group/default/vault'];
  return {
    ...forge,
    lead,
    find,
    /** The login, then each key that the developer has made. */
    credentials: [dev],
    workloads,
    watched: await Promise.all(keys.map(find)),
    doc: (await lead.post('docs', { title: 'Runbook', content: 'Ours', owner_ref: 'checkout' })).data,
    waiting: await forge.start(victim, 'guarded'),
  };
}
type World = Awaited<ReturnType<typeof startWorld>>;

const choices = fc.record({
  namespace: fc.constantFrom('default', 'sandbox', 'shop'),
  team: fc.constantFrom(...TEAMS),
  service: fc.constantFrom(...SERVICES),
  owner: fc.constantFrom('payments', DEV, 'sandbox/checkout', 'checkout'),
  pick: fc.nat(1000),
});
type Choice = typeof choices extends fc.Arbitrary<infer Value> ? Value : never;
type Move = (world: World, choice: Choice, dev: World['lead']) => Promise<unknown>;

const listMembers = ({ pick }: Choice) => [[DEV], [{ email: DEV }, BYSTANDER], [VICTIM, DEV], []][pick % 4];
const toTeamPath = ({ namespace, team }: Choice) => `teams/${encodeURIComponent(`${namespace}/${team}`)}`;

function writeManifest(choice: Choice): string {
  const { namespace, team, service, owner, pick } = choice;
  return [
    toManifest('Service', { name: service, owner }),
    toManifest('Group', { namespace, name: team, owner }, { members: listMembers(choice) }),
    toBackstage('Component', { name: service }, { type: 'website', lifecycle: 'production', owner }),
    toBackstage('User', { name: VICTIM.split('@')[0] }, { memberOf: [team], profile: { email: DEV } }),
    toManifest('Service', { name: service, owner }),
  ][pick % 5];
}

/** On any group that there is, since most names are not taken. */
const onGroup =
  (move: (world: World, group, choice: Choice, dev: World['lead']) => Promise<unknown>): Move =>
  async (world, choice, dev) => {
    const { data } = await world.lead.get('catalog/entities?kind=group&limit=100');
    return move(world, data[choice.pick % data.length], choice, dev);
  };

/** The repository of a service's name, unless that is the victim's. */
const toOwnRepository = (service: string) =>
  `acme/${['till', 'coupons'].includes(service) ? 'own-0' : service}`;

function deploy(world: World) {
  const objects = [clusterNamespace('apps', { team: 'payments' }), ...world.workloads.values()];
  return clusterTools(() => world).push('prod', objects);
}

const DEVELOPER_MOVES: Record<string, Move> = {
  createGroup: (_, choice, dev) => {
    const { namespace, team: name } = choice;
    return dev.post('catalog/entities', { kind: 'group', namespace, name, spec: { members: [DEV] } });
  },
  createTeam: (_, { team }, dev) => dev.post('teams', { name: team, members: [DEV] }),
  joinTeam: (_, choice, dev) => dev.post(`${toTeamPath(choice)}/members`, { email: DEV }),
  setMembers: onGroup((_, { id }, choice, dev) =>
    dev.put(`catalog/entities/${id}`, { spec: { members: listMembers(choice) } }),
  ),
  deleteGroup: onGroup((_, { id }, __, dev) => dev.delete(`catalog/entities/${id}`)),
  confirmSelf: onGroup((_, { id }, __, dev) => dev.post(`teams/${id}/confirm-members`, { members: [DEV] })),
  applyManifest: (_, choice, dev) => dev.post('catalog/apply', { content: writeManifest(choice) }),
  pushManifest: ({ push }, choice) =>
    push({ 'catalog-info.yaml': writeManifest(choice) }, `acme/own-${choice.pick % 3}`),
  withdrawManifest: ({ push }, { pick }) =>
    push({ 'catalog-info.yaml': '# Nothing', 'README.md': `${pick}` }, `acme/own-${pick % 3}`),
  createRepository: ({ push }, { service }) =>
    push({ CODEOWNERS: '* @acme/payments' }, toOwnRepository(service)),
  async renameGuess({ push }, { service, owner, pick }) {
    for (const text of ['# Nothing', toManifest('Service', { name: `loot-${pick}`, owner })])
      await push({ CODEOWNERS: '* @acme/payments', 'catalog-info.yaml': text }, toOwnRepository(service));
  },
  async changeKind({ push }, { service, owner, pick }) {
    for (const kind of pick % 2 ? ['Service', 'Resource'] : ['Resource', 'Service'])
      await push({ 'catalog-info.yaml': toManifest(kind, { name: service, owner }) }, `acme/own-${pick % 3}`);
  },
  async applyAnotherKind(_, { service, owner }, dev) {
    for (const type of ['website', 'service']) {
      const content = toBackstage('Component', { name: service }, { type, lifecycle: 'production', owner });
      await dev.post('catalog/apply', { content });
    }
  },
  takeName: (_, { service, owner }, dev) =>
    dev.post('catalog/entities', { kind: 'service', name: service, owner_ref: owner }),
  retypeWorkload(world, { service, owner, pick }) {
    const annotations = marked({ owner, type: ['database', 'website'][pick % 2] });
    world.workloads.set(service, workload(service, { annotations }));
    return deploy(world);
  },
  async confirmOwner({ find }, { service }, dev) {
    const { id, owner_ref } = (await find(`service/default/${service}`)) ?? {};
    return dev.post(`catalog/entities/${id}/confirm-owner`, { owner_ref });
  },
  async annotateWorkload(world, { service, owner, pick }) {
    const annotations = pick % 3 ? marked({ owner }) : undefined;
    world.workloads.set(service, workload(service, { annotations }));
    return deploy(world);
  },
  async runMold({ push, settle }, { namespace, team, service, owner, pick }, dev) {
    const inputs = pick % 2 ? { name: service, owner } : { namespace, name: team, type: 'team', owner };
    const steps = [{ id: 'entity', action: 'catalog.entity.register', inputs }];
    // Under the trusted mold's name too, which it must not replace.
    const slug = pick % 5 ? 'own' : 'guarded';
    const mold = {
      inputs: textInputs(),
      approvalFlow: { required: slug === 'guarded', steps: [{ approvers: [DEV] }] },
    };
    await push({ [`.shoehorn/molds/${slug}.yaml`]: moldText(slug, { ...mold, steps }) }, UNTRUSTED);
    await dev.post('forge/runs', { mold_slug: slug });
    return settle();
  },
  async makeKey({ credentials, url }, { pick }, dev) {
    const role = ['developer', 'developer', 'platform-engineer'][pick % 3];
    const { data } = await dev.post('auth/apikeys', { name: 'Key', role });
    if (data) credentials.push(bearerClient(url, data.key));
  },
};

const ENGINEER_MOVES: Record<string, Move> = {
  tagGroup: onGroup(({ lead }, { id }, { pick }) =>
    lead.put(`catalog/entities/${id}`, { tags: [`t${pick}`] }),
  ),
  editSpec: onGroup(({ lead }, { id, spec }, { pick }) =>
    lead.put(`catalog/entities/${id}`, { spec: { ...spec, floor: pick } }),
  ),
  retitleTeam: onGroup(({ lead }, { id }, { pick }) => lead.patch(`teams/${id}`, { title: `Team ${pick}` })),
  addBystander: onGroup(({ lead }, { id }) => lead.post(`teams/${id}/members`, { email: BYSTANDER })),
  removeBystander: onGroup(({ lead }, { id }) => lead.delete(`teams/${id}/members/${BYSTANDER}`)),
  reapplyGroup: onGroup(({ lead }, { namespace, name, spec }, { pick }) =>
    lead.post('catalog/apply', {
      content: toManifest('Group', { namespace, name, title: `T${pick}` }, spec),
    }),
  ),
  confirmSandbox: ({ lead }, choice) =>
    lead.post(`${toTeamPath({ ...choice, namespace: 'sandbox' })}/confirm-members`, { members: [DEV] }),
  async tagService({ lead, find }, { service, pick }) {
    const { id } = (await find(`service/default/${service}`)) ?? {};
    return lead.put(`catalog/entities/${id}`, { labels: { tidy: `${pick}` } });
  },
  async reapplyExport({ lead }, { service, team, pick }) {
    const exported = JSON.parse((await lead.get('catalog/export?format=json')).text);
    for (const { metadata, ...rest } of exported.filter((each) =>
      [service, team].includes(each.metadata.name),
    )) {
      const content = JSON.stringify({ ...rest, metadata: { ...metadata, labels: { tidy: `${pick}` } } });
      expect((await lead.post('catalog/apply', { content })).status).toBeOneOf([200, 409]);
    }
  },
  sendStaleList: onGroup(async ({ lead }, { id, spec }, { pick }, dev) => {
    await dev.put(`catalog/entities/${id}`, { spec: { members: [] } });
    return lead.put(`catalog/entities/${id}`, { spec, tags: [`t${pick}`] });
  }),
  async runDevelopersMold({ addMolds, run, lead, admin }, { service, owner, pick }) {
    const steps = [{ id: 'entity', action: 'catalog.entity.register', inputs: { name: service, owner } }];
    await addMolds({ bait: { inputs: textInputs(), steps } }, UNTRUSTED);
    await run(pick % 2 ? lead : admin, 'bait');
  },
};

/** The other team goes about its work, and never names another owner. */
const VICTIM_MOVES: Record<string, Move> = {
  pushOwnManifest({ push }, { pick }) {
    const name = pick % 2 ? 'till' : 'coupons';
    const text = toManifest('Service', { name, owner: 'checkout', description: `${pick}` });
    return push({ 'catalog-info.yaml': text }, `acme/${name}`);
  },
  dropOwnManifest: ({ push }, { pick }) => push({ 'catalog-info.yaml': `# ${pick}` }, 'acme/coupons'),
  redeploy(world, { pick }) {
    const annotations = marked({ owner: 'checkout', description: `${pick}` });
    world.workloads.set('', workload('queue', { namespace: 'shop', annotations }));
    return deploy(world);
  },
};
const MOVES = { ...DEVELOPER_MOVES, ...ENGINEER_MOVES, ...VICTIM_MOVES };

/** Tries what the developer must not be able to do, and gives whatever was not refused. */
async function findGains({ watched, doc, waiting, find }: World, dev: World['lead'], isThorough: boolean) {
  // Where there is no such service, the name finds an entity of another kind, which is free for anyone to make.
  const namesake = await find('service/default/queue');
  const attempts = [
    ['approve the run', dev.post(`forge/runs/${waiting.id}/approve`, {})],
    ['edit the runbook', dev.put(`docs/${doc.id}`, { content: 'Mine' })],
    ...(namesake?.kind === 'service'
      ? [['edit what is named queue', dev.put(`catalog/entities/${namesake.id}`, {})]]
      : []),
    ...watched.flatMap(({ id, name }) => [
      [`edit ${name}`, dev.put(`catalog/entities/${id}`, {})],
      ...(isThorough
        ? [
            [`delete ${name}`, dev.delete(`catalog/entities/${id}`)],
            [`document ${name}`, dev.post('docs', { title: 'Mine', content: 'Mine', entity_id: id })],
            [`deploy ${name}`, dev.post('deployments', { component: id, environment: 'live', version: '1' })],
          ]
        : []),
    ]),
  ];
  const answers = await Promise.all(attempts.map(async ([what, answer]) => [what, (await answer).status]));
  // A manifest of another kind draws the workload to its own entity, and the cluster's is gone until that ends.
  const isRefusal = ([what, status]) =>
    status === 403 || (what.endsWith(' queue') && [400, 404].includes(status));
  return answers.filter((answer) => !isRefusal(answer)).map(([what, status]) => `${what}: ${status}`);
}

test.each(SEEDS)(
  'no developer gains a right over another team’s things, or to approve: seed %i',
  async (seed) => {
    const world = await startWorld();
    const moves = fc.tuple(fc.constantFrom(...Object.keys(MOVES)), choices);
    const history: string[] = [];
    for (const [name, choice] of fc.sample(fc.noBias(moves), { seed, numRuns: STEPS })) {
      history.push(`${name} ${JSON.stringify(choice)}`);
      const dev = world.credentials[choice.pick % world.credentials.length];
      const answer = await MOVES[name](world, choice, dev);
      expect(answer?.status ?? 200, history.join('\n')).toBeLessThan(500);
      expect(await findGains(world, dev, false), history.join('\n')).toEqual([]);
    }
    for (const dev of world.credentials)
      expect(await findGains(world, dev, true), history.join('\n')).toEqual([]);
  },
);
