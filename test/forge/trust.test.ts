import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import {
  json,
  onRepo,
  SECRET,
  startForge,
  startServer,
  SUCCEEDED,
  textInputs,
  UNTRUSTED,
} from './support.ts';

const say = (message: string) => ({ id: 'say', adapter: 'log', config: { message } });
const call = (config: object) => ({ id: 'call', adapter: 'http', config });
const named = (...steps) => ({ inputs: textInputs('name', 'path'), steps });
const readme = onRepo('readme', 'github.file.create', { path: 'README.md', content: 'New' });
const approved = { ...named(readme), approvalFlow: { required: true } };
const fromMake = { repo: '${{ steps.make.output.name }}' };
const registration = (inputs: object) => ({ id: 'entity', action: 'catalog.entity.register', inputs });
const FILES_WITH_SECRETS = {
  '.env': 'TOKEN=${{ secrets.API_TOKEN }} ${{ secrets.UNLISTED }}',
  '.github/dependabot.yml': 'token: ${{ secrets.API_TOKEN }}',
  'workflow-templates/ci.yml': 'jobs: {a: {env: {TOKEN: "${{ secrets.API_TOKEN }}"}}}',
  'README.md': 'Use ${{ secrets.GITHUB_TOKEN }}',
};

let forge, github, dev, lead;
beforeAll(async () => {
  forge = await startForge();
  ({ github } = forge);
  github.setMembers('acme', [{ login: 'devi-raman', samlNameId: 'dev@acme.example' }]);
  for (const name of ['production', 'shared', 'owned'])
    github.createRepository(`acme/${name}`, { 'README.md': 'Live' });
  github.setCollaborator('acme/shared', 'devi-raman', 'push');
  github.setCollaborator('acme/owned', 'devi-raman', 'admin');
  await forge.push({
    '.shoehorn/molds/given.tmpl': '{{ .token }}',
    '.shoehorn/molds/ungiven.tmpl': '{{ .secrets.API_TOKEN }}',
  });
  await forge.addMolds({
    approved,
    'read-path': named(
      onRepo('file', 'github.file.create', { path: 'x', template_path: '${{ inputs.path }}' }),
    ),
    'write-path': named(onRepo('file', 'github.file.create', { path: '${{ inputs.path }}', content: 'x' })),
    settle: named(
      readme,
      onRepo('access', 'github.collaborator.add', { username: 'devi-raman', permission: 'admin' }),
    ),
    'unlisted-secret': named(call({ url: '{{ .env.API }}/{{ .secrets.github_webhook_secret }}' })),
    'unlisted-env': named(say('{{ .env.HOME }}')),
    'unlisted-host': named(call({ url: 'https://elsewhere.invalid/x' })),
    fetch: named(call({ url: '{{ .inputs.path }}' })),
    item: named(call({ url: '{{ .env.API }}/items/{{ .inputs.name }}/x' })),
    configured: named(
      onRepo('make', 'github.repo.create', { description: 'Key ${{ secrets.API_TOKEN }}' }),
      ...Object.entries(FILES_WITH_SECRETS).map(([path, content], index) =>
        onRepo(`file-${index}`, 'github.file.create', { path, content }),
      ),
      onRepo('given', 'github.file.create', {
        path: 'given',
        template_path: 'given.tmpl',
        template_values: { token: '${{ secrets.API_TOKEN }}' },
      }),
    ),
    ungiven: named(onRepo('file', 'github.file.create', { path: 'x', template_path: 'ungiven.tmpl' })),
    leaky: {
      ...named(
        call({
          method: 'PUT',
          url: '{{ .env.API }}/x?token={{ .secrets.API_TOKEN | urlquery }}',
          auth: { type: 'basic', username: 'me', password: '{{ .secrets.API_TOKEN }}' },
          body: { token: '{{ .secrets.API_TOKEN }}', typed: '{{ .inputs.name }}' },
        }),
        say('{{ .secrets.API_TOKEN | snakecase }} {{ toJson . }}'),
        {
          id: 'entity',
          action: 'catalog.entity.register',
          inputs: { name: 'leaky', owner: 'payments', description: '${{ secrets.API_TOKEN }}' },
        },
      ),
      outputs: {
        token: { value: '{{ .secrets.API_TOKEN }}' },
        echo: { value: '{{ .steps.call.outputs.body }}' },
      },
    },
  });
  await forge.addMolds(
    {
      'wants-secret': named(say('{{ index .secrets "API_TOKEN" }}')),
      'wants-env': named(say('${{ env.API }}')),
      'wants-http': named(call({ url: forge.server.url })),
      snoop: named(say('{{ toJson . }}')),
      'self-approved': approved,
      scaffold: named(
        {
          id: 'entity',
          action: 'catalog.entity.register',
          inputs: { name: 'new-${{ inputs.name }}', owner: 'payments' },
        },
        onRepo('make', 'github.repo.create', { topics: ['new'] }),
        readme,
      ),
      indirect: named(onRepo('make', 'github.repo.create', { topics: ['new'] }), {
        ...readme,
        inputs: { ...readme.inputs, ...fromMake },
      }),
      chained: named(
        onRepo('make', 'github.repo.create'),
        registration({
          name: '${{ inputs.path }}',
          owner: 'payments',
          links: [{ url: '${{ steps.make.output.html_url }}' }],
        }),
        { ...readme, inputs: { ...readme.inputs, ...fromMake } },
      ),
      unforeseen: named(onRepo('make', 'github.repo.create', { topics: ['new'] }), {
        ...readme,
        if: '${{ steps.make.output.html_url }}',
      }),
      gift: named(
        registration({ name: '${{ inputs.name }}', owner: 'platform', description: 'Yours', tags: ['a'] }),
      ),
      'env-file': named(
        onRepo('file', 'github.file.create', { path: '.env', content: FILES_WITH_SECRETS['.env'] }),
      ),
      elsewhere: named(onRepo('make', 'github.repo.create', { owner: '${{ inputs.path }}' })),
      register: named({
        id: 'entity',
        action: 'catalog.entity.register',
        inputs: { name: '${{ inputs.name }}', owner: '${{ inputs.path }}' },
      }),
    },
    UNTRUSTED,
  );
  [dev, lead] = await Promise.all(['dev', 'lead'].map(forge.person));
  await forge.fire('sync');
});
beforeEach(() => {
  github.clearRequests();
  forge.server.reset();
});
afterAll(() => forge?.close());

test.each([
  ['wants-secret', 'It uses secrets, but is sandboxed'],
  ['wants-env', 'It uses env variables, but is sandboxed'],
  ['wants-http', 'It uses http steps, but is sandboxed'],
  ['unlisted-secret', 'secrets.github_webhook_secret, which is not in forge.secrets'],
  ['unlisted-env', 'env.HOME, which is not in forge.env'],
  ['unlisted-host', 'elsewhere.invalid, which is not in forge.allowed_hosts'],
])('%s is marked not runnable, and refused', async (slug, reason) => {
  expect((await dev.get(`forge/molds/${slug}`)).data).toMatchObject({
    runnable: false,
    not_runnable_reason: expect.stringContaining(reason),
  });
  expect(await forge.admin.post('forge/runs', { mold_slug: slug })).toMatchObject({
    status: 422,
    error: { code: 'MOLD_NOT_RUNNABLE' },
  });
});

test('a sandboxed mold that prints all it can see sees no secret and no variable', async () => {
  const { steps } = await forge.run(dev, 'snoop');
  const { secrets, env } = JSON.parse(steps[0].output.message);
  expect([secrets, env]).toEqual([{}, {}]);
});

describe('an http step', () => {
  test('calls no host that is not allowed, whatever an input says', async () => {
    const other = await startServer();
    const run = await forge.run(dev, 'fetch', { path: other.url }).finally(other.close);
    expect(run.error).toContain('is not in forge.allowed_hosts');
    expect(other.requests).toEqual([]);
  });

  test('keeps an input to its own part of the address', async () => {
    await forge.run(dev, 'item', { name: 'a/b?c#' });
    expect((await forge.run(dev, 'item', { name: '..' })).status).toBe('failed');
    expect(forge.server.requests.map(({ url }) => url)).toEqual(['/items/a%2Fb%3Fc%23/x']);
  });
});

test('a secret reaches its server, and no event, output, error, audit entry or log line', async () => {
  const inputs = { name: '{{ .secrets.API_TOKEN }}' };
  const runs = [await forge.run(dev, 'leaky', inputs, { dry_run: true })];
  for (const status of [200, 400]) {
    forge.server.answer = (request, response) => json(response, status, request);
    runs.push(await forge.run(dev, 'leaky', inputs));
  }
  expect(runs.map(({ status }) => status)).toEqual(['succeeded', 'succeeded', 'failed']);
  expect(forge.server.requests.map(({ body }) => JSON.parse(body))).toEqual(
    Array(2).fill({ token: SECRET, typed: inputs.name }),
  );
  expect(runs[1].outputs).toMatchObject({ token: '***', echo: { url: '/x?token=***' } });
  const events = await Promise.all(runs.map(({ id }) => forge.events(id)));
  const audit = await forge.admin.get('admin/audit?limit=100');
  expect(audit.data.map(({ action }) => action)).toContain('run.failed');
  const everything = JSON.stringify([runs, events, audit.data, forge.logs]);
  expect(everything).not.toMatch(/s3cr3t/i);
  expect(everything).not.toContain(Buffer.from(`me:${SECRET}`).toString('base64'));
});

describe('a secret in a GitHub action', () => {
  test('reaches GitHub, but not a file that may mean GitHub’s own secret, nor the run', async () => {
    const runs = [];
    for (const dry_run of [true, false])
      runs.push(await forge.run(dev, 'configured', { name: 'keyed' }, { dry_run }));
    expect(runs).toMatchObject([SUCCEEDED, SUCCEEDED]);
    expect(JSON.stringify(forge.writes()[0].body)).toContain(`Key ${SECRET}`);
    const expected = {
      ...FILES_WITH_SECRETS,
      '.env': `TOKEN=${SECRET} \${{ secrets.UNLISTED }}`,
      given: SECRET,
    };
    for (const [path, content] of Object.entries(expected))
      expect(github.readFile('acme/keyed', path), path).toBe(content);
    const events = await Promise.all(runs.map(({ id }) => forge.events(id)));
    const audit = await forge.admin.get('admin/audit?limit=100');
    expect(JSON.stringify([runs, events, audit.data, forge.logs])).not.toMatch(/s3cr3t/i);
  });

  test('is only text to a sandboxed mold', async () => {
    expect(await forge.run(dev, 'env-file', { name: 'owned' })).toMatchObject(SUCCEEDED);
    expect(github.readFile('acme/owned', '.env')).toBe(FILES_WITH_SECRETS['.env']);
  });

  test('is not committed as its mask by a skeleton that was not given it', async () => {
    const { error } = await forge.run(dev, 'ungiven', { name: 'owned' });
    expect(error).toContain('.secrets is not among the template_values');
  });
});

describe('writing to a repository', () => {
  test('a production name typed into a scaffold fails before the first write', async () => {
    for (const dry_run of [true, false]) {
      const run = await forge.run(dev, 'scaffold', { name: 'Production' }, { dry_run });
      expect(run).toMatchObject({
        status: 'failed',
        resources: [],
        error: expect.stringContaining('acme/production already exists'),
      });
    }
    expect((await dev.get('catalog/entities/by-name/service/default/new-production')).status).toBe(404);
    expect(forge.writes()).toEqual([]);
  });

  test('that holds when later steps take the name from the step that creates it', async () => {
    expect(await forge.run(dev, 'chained', { name: 'production', path: 'chained' })).toMatchObject({
      resources: [],
      error: expect.stringMatching(/^Nothing was done.*acme\/production already exists/),
    });
    expect((await dev.get('catalog/entities/by-name/service/default/chained')).status).toBe(404);
  });

  test('no repository is made for an entity that the requester may not register', async () => {
    await lead.post('catalog/entities', { kind: 'service', name: 'taken', owner_ref: 'platform' });
    const { error } = await forge.run(dev, 'chained', { name: 'orphan', path: 'taken' });
    expect(error).toMatch(/^Nothing was done.*is owned by platform/);
    expect(forge.writes()).toEqual([]);
  });

  test('a run that registered an entity for another team can be run again', async () => {
    for (const action of ['created', 'unchanged']) {
      const run = await forge.run(dev, 'gift', { name: 'gift' });
      expect(run).toMatchObject({ ...SUCCEEDED, steps: [{ output: { action } }] });
    }
  });

  test('an existing repository is returned untouched, and a later write to it is still refused', async () => {
    const { steps } = await forge.run(dev, 'unforeseen', { name: 'production' });
    expect(steps).toMatchObject([{ status: 'succeeded', output: { created: false } }, { status: 'failed' }]);
    expect(forge.writes()).toEqual([]);
  });

  test('a repository that somebody else creates at the same moment does not become the requester’s', async () => {
    github.beforeNext({ method: 'POST', path: '/orgs/acme/repos' }, () =>
      github.createRepository('acme/raced', { 'README.md': 'Theirs' }),
    );
    expect((await forge.run(dev, 'scaffold', { name: 'raced' })).status).toBe('failed');
    expect(github.readFile('acme/raced', 'README.md')).toBe('Theirs');
  });

  test('what Portico created stays the requester’s alone, and only while it is the same repository', async () => {
    expect(await forge.run(dev, 'scaffold', { name: 'fresh' })).toMatchObject(SUCCEEDED);
    expect((await forge.run(lead, 'indirect', { name: 'fresh' })).error).toContain(
      'did not create it for you',
    );
    github.deleteRepository('acme/fresh');
    github.createRepository('acme/fresh', { 'README.md': 'Another' });
    expect((await forge.run(dev, 'indirect', { name: 'fresh' })).status).toBe('failed');
  });

  test('push rights allow files, and access takes admin rights', async () => {
    expect((await forge.run(dev, 'settle', { name: 'shared' })).error).toContain(
      'devi-raman, is not an admin of it',
    );
    expect(forge.writes()).toEqual([]);
    expect(await forge.run(dev, 'indirect', { name: 'shared' })).toMatchObject(SUCCEEDED);
    expect(await forge.run(dev, 'settle', { name: 'owned' })).toMatchObject(SUCCEEDED);
  });

  test('an approval opens any repository to a trusted mold only, and an admin needs none', async () => {
    const outcomes = [];
    for (const slug of ['self-approved', 'approved']) {
      const { id } = await forge.start(dev, slug, { name: 'production' });
      await lead.post(`forge/runs/${id}/approve`);
      outcomes.push([(await forge.ended(id)).status, github.readFile('acme/production', 'README.md')]);
    }
    expect(outcomes).toEqual([
      ['failed', 'Live'],
      ['succeeded', 'New'],
    ]);
    expect(await forge.run(forge.admin, 'settle', { name: 'production' })).toMatchObject(SUCCEEDED);
  });

  test.each([
    ['elsewhere', { name: 'x', path: 'other-org' }, 'is not an organization that Portico works in'],
    ['elsewhere', { name: '../x', path: 'acme' }, 'cannot be the name of a repository'],
    ['write-path', { name: 'owned', path: '../production/contents/x' }, 'is not allowed'],
    ['write-path', { name: 'owned', path: 'a/.GIT/config' }, 'is not allowed'],
    ['write-path', { name: 'absent', path: 'x' }, 'does not exist'],
    ['read-path', { name: 'owned', path: '../../README.md' }, 'is not allowed'],
    ['read-path', { name: 'owned', path: '/etc/hostname' }, 'is not allowed'],
  ])('%s with %j is refused, for an admin too', async (slug, inputs, reason) => {
    expect((await forge.run(forge.admin, slug, inputs)).error).toContain(reason);
    expect(forge.writes()).toEqual([]);
  });
});

test('an entity is registered with the requester’s own permissions', async () => {
  expect(await forge.run(lead, 'register', { name: 'theirs', path: 'platform' })).toMatchObject(SUCCEEDED);
  expect((await forge.run(dev, 'register', { name: 'theirs', path: 'payments' })).error).toContain(
    'is owned by platform',
  );
});

test('a repository that the crawl has already noticed can be registered by whoever asked for it', async () => {
  await forge.run(dev, 'indirect', { name: 'noticed' });
  await forge.fire('crawl');
  expect(await forge.run(dev, 'register', { name: 'noticed', path: 'payments' })).toMatchObject(SUCCEEDED);
});

describe('a sandboxed mold borrows no rights over what others own', () => {
  const ADVICE = `add ${UNTRUSTED} to forge.trusted_repositories`;

  test.each([{}, { continue_on_error: true }])('in the catalog, with %j', async (rest) => {
    const name = `lent-${Object.keys(rest).length}`;
    const made = await lead.post('catalog/entities', { kind: 'service', name, owner_ref: 'checkout' });
    const readOwner = async () =>
      (await lead.get(`catalog/entities/${made.data.entity.id}`)).data.entity.owner_ref;
    const mold = named({ ...registration({ name, owner: 'payments' }), ...rest });
    await forge.addMolds({ [`${name}-sandboxed`]: mold }, UNTRUSTED);
    await forge.addMolds({ [name]: mold });
    expect(JSON.stringify(await forge.run(lead, `${name}-sandboxed`))).toContain(ADVICE);
    expect(await readOwner()).toBe('checkout');
    expect(await forge.run(lead, name)).toMatchObject(SUCCEEDED);
    expect(await readOwner()).toBe('payments');
  });

  test('on GitHub, even from an admin', async () => {
    github.createRepository('acme/lent', { 'README.md': 'Live' });
    await forge.addMolds({ overwrite: named(readme) }, UNTRUSTED);
    expect(JSON.stringify(await forge.run(forge.admin, 'overwrite', { name: 'lent' }))).toContain(ADVICE);
    expect(github.readFile('acme/lent', 'README.md')).toBe('Live');
  });
});
