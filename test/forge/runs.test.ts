import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { readMold } from '../../shared/forge/read.ts';
import { startRun } from '../../shared/forge/start-run.ts';
import {
  fixtureMolds,
  moldText,
  onRepo,
  startForge,
  SUCCEEDED,
  teamManifest,
  textInputs,
  UNTRUSTED,
} from './support.ts';

const PICTURE = new Uint8Array([0x89, 0x50, 0, 0xff, 0xfe]);
const FOLDER = '.shoehorn/molds/everything';
const EVERYTHING = {
  inputs: textInputs('name', 'note'),
  steps: [
    onRepo('make', 'github.repo.create', {
      topics: ['first'],
      custom_properties: { by: '${{ context.createdBy }}' },
    }),
    onRepo('skeleton', 'github.template.apply', {
      source_path: './skeleton',
      exclude: ['*.bak'],
      message: 'Start',
      template_values: { service: '${{ inputs.name }}', note: '${{ inputs.note }}', docs: false },
    }),
    onRepo('settings', 'github.repo.update', { description: 'Updated', has_wiki: false }),
    onRepo('topics', 'github.topics.set', { topics: ['Go', 'web'] }),
    onRepo('branch', 'github.file.create', {
      branch: 'feature/x',
      path: 'NOTE.md',
      template_path: 'note.md',
      template_values: { note: '${{ inputs.note }}' },
    }),
    onRepo('pull', 'github.pr.create', { head: '${{ steps.branch.output.branch }}', title: 'A note' }),
    onRepo('team', 'github.team.add', { catalog_team: 'team:Payments', permission: 'maintain' }),
    onRepo('person', 'github.collaborator.add', { username: 'ada' }),
    {
      id: 'entity',
      action: 'catalog.entity.register',
      inputs: {
        service_id: '${{ inputs.name }}',
        owner: 'payments',
        links: [{ name: 'Code', url: '${{ steps.make.output.html_url }}' }],
      },
    },
  ],
  output: {
    links: [
      { title: 'Pull', url: '${{ steps.pull.output.html_url }}' },
      { title: 'Bad', url: 'javascript:alert(1)' },
    ],
  },
};

let forge, dev, github;
beforeAll(async () => {
  forge = await startForge();
  ({ github } = forge);
  github.setMembers('acme', [{ login: 'ada' }]);
  github.setTeams('acme', [{ slug: 'payments' }]);
  await forge.push({ ...fixtureMolds('team-repository'), 'teams.portico.yaml': teamManifest('payments') });
  await forge.push(
    {
      ...fixtureMolds('bare-repository', 'go-server'),
      [`${FOLDER}/template.yaml`]: moldText('everything', EVERYTHING),
      [`${FOLDER}/note.md`]: 'Note: {{ .note }}',
      [`${FOLDER}/skeleton/cmd/{{.service}}/main.go.tmpl`]:
        '// {{ .repositoryFullName }} {{ .note }} ${{ github.sha }}',
      [`${FOLDER}/skeleton/{{if .docs}}docs{{end}}/index.md`]: 'Docs',
      [`${FOLDER}/skeleton/chart.yaml`]: 'image: {{ .Values.image }}',
      [`${FOLDER}/skeleton/logo.png`]: PICTURE,
      [`${FOLDER}/skeleton/old/notes.bak`]: 'Old',
    },
    UNTRUSTED,
  );
  dev = await forge.person('dev');
});
beforeEach(() => github.clearRequests());
afterAll(() => forge?.close());

describe('action steps', () => {
  test('create a private repository and link to it', async () => {
    const run = await forge.run(dev, 'bare-repository', { name: 'bare', owner: 'github.com/acme' });
    expect(run).toMatchObject({
      ...SUCCEEDED,
      action: 'github.repo.create',
      links: [{ title: 'On GitHub', url: expect.stringMatching(/\/acme\/bare$/) }],
    });
    expect(github.repository('acme/bare').visibility).toBe('private');
    expect((await forge.events(run.id)).map(({ type }) => type)).toEqual([
      'run.requested',
      'run.started',
      'step.started',
      'step.succeeded',
      'run.succeeded',
    ]);
    const { data: audit } = await forge.admin.get(`admin/audit?resource_id=${run.id}`);
    expect(audit.map(({ action }) => action)).toEqual(['run.succeeded', 'run.requested']);
  });

  test('scaffold files with defaults and context, and skip a step whose condition is false', async () => {
    const run = await forge.run(dev, 'go-server', {
      name: 'parcels',
      summary: 'Tracks',
      owner: 'acme',
      tagged: false,
    });
    expect(run.steps.map(({ status }) => status)).toEqual(['succeeded', 'succeeded', 'succeeded', 'skipped']);
    expect(github.readFile('acme/parcels', 'Dockerfile')).toBe('FROM golang:1.24\nEXPOSE 9000\n');
    expect(github.readFile('acme/parcels', 'main.go')).toContain('by dev@acme.example through go-server');
    expect(github.repository('acme/parcels')).toMatchObject({ description: 'Tracks', topics: [] });
  });

  test('all nine actions do their work, and change nothing when run again', async () => {
    const inputs = { name: 'nine', note: '${{ secrets.API_TOKEN }} {{ .service }}' };
    const run = await forge.run(dev, 'everything', inputs);
    expect(run).toMatchObject({ ...SUCCEEDED, links: [{ title: 'Pull' }] });
    const state = () => [
      github.repository('acme/nine'),
      github.commits('acme/nine', 'feature/x'),
      github.pullRequests('acme/nine'),
    ];
    const before = structuredClone(state());
    expect(before).toMatchObject([
      {
        description: 'Updated',
        topics: ['go', 'web'],
        teams: { payments: 'maintain' },
        collaborators: { ada: 'push' },
        properties: { by: 'dev@acme.example' },
      },
      [
        { files: ['NOTE.md'] },
        { message: 'Start', files: ['.portico-seed', 'chart.yaml', 'cmd/nine/main.go', 'logo.png'] },
        { parents: [], files: ['.portico-seed'] },
      ],
      [{ head: 'feature/x', base: 'main', title: 'A note' }],
    ]);
    expect(github.readFile('acme/nine', 'cmd/nine/main.go')).toBe(
      `// acme/nine ${inputs.note} \${{ github.sha }}`,
    );
    expect(github.readFile('acme/nine', 'chart.yaml')).toBe('image: {{ .Values.image }}');
    expect(github.requestCount({ path: '/git/blobs', body: Buffer.from(PICTURE).toString('base64') })).toBe(
      1,
    );
    expect((await dev.get('catalog/entities/by-name/service/default/nine')).data.entity).toMatchObject({
      owner_ref: 'payments',
      links: [{ title: 'Code' }],
    });

    expect(await forge.run(dev, 'everything', inputs)).toMatchObject(SUCCEEDED);
    expect(state()).toEqual(before);
  });

  test('a dry run shows each step and file, and writes nothing', async () => {
    const run = await forge.run(dev, 'everything', { name: 'planned', note: 'hi' }, { dry_run: true });
    expect(run).toMatchObject({ ...SUCCEEDED, resources: [], links: [] });
    expect(run.steps[0].inputs).toMatchObject({ name: 'planned' });
    expect(run.steps[1].files).toEqual([
      { path: 'chart.yaml', size: 26, content: 'image: {{ .Values.image }}' },
      { path: 'cmd/planned/main.go', size: 36, content: '// acme/planned hi ${{ github.sha }}' },
      { path: 'logo.png', size: 5 },
    ]);
    expect(run.steps[5].inputs.head).toBe('<steps.branch.output.branch>');
    expect(forge.writes()).toEqual([]);
    expect((await dev.get('catalog/entities/by-name/service/default/planned')).status).toBe(404);
  });

  test('a skeleton that reads a value it was not given fails with its file and line', async () => {
    const steps = [
      onRepo('make', 'github.repo.create'),
      onRepo('copy', 'github.template.apply', { source_path: 'skeleton' }),
    ];
    await forge.push(
      {
        'molds/chart/template.yaml': moldText('chart', { inputs: textInputs('name'), steps }),
        'molds/chart/skeleton/pod.yaml.tmpl': 'kind: Pod\nimage: {{ .Values.image }}',
      },
      UNTRUSTED,
    );
    const { error } = await forge.run(dev, 'chart', { name: 'chart' }, { dry_run: true });
    expect(error).toContain('pod.yaml.tmpl, line 2: .Values is not among the template_values');
  });

  test('a mold with no steps runs the action that was chosen', async () => {
    const actions = [{ action: 'github.repo.create' }, { action: 'catalog.entity.register' }];
    await forge.addMolds({ direct: { inputs: textInputs('name', 'owner'), actions } }, UNTRUSTED);
    const run = await forge.run(
      dev,
      'direct',
      { name: 'listed', owner: 'payments' },
      { action: 'catalog.entity.register' },
    );
    expect(run).toMatchObject({ ...SUCCEEDED, resources: [{ name: 'service:default/listed' }] });
    expect(forge.writes()).toEqual([]);
  });

  test('a commit that loses a race is made again on top of the winner', async () => {
    const inputs = { name: 'raced', summary: 'x', owner: 'acme' };
    github.beforeNext({ method: 'PATCH', path: '/raced/git/refs' }, () =>
      github.commit('acme/raced', { 'THEIRS.md': 'x' }),
    );
    expect(await forge.run(dev, 'go-server', inputs)).toMatchObject(SUCCEEDED);
    expect(github.listFiles('acme/raced')).toEqual(['Dockerfile', 'THEIRS.md', 'main.go']);
  });
});

describe('adapter steps', () => {
  test('look a team up, call an API and give typed outputs', async () => {
    const run = await forge.run(dev, 'team-repository', {
      team: 'payments',
      name: 'for-payments',
      owner: 'acme',
    });
    expect(run).toMatchObject({
      ...SUCCEEDED,
      outputs: { team: { name: 'payments' }, repository: { private: true } },
    });
    expect(await forge.events(run.id)).toContainEqual(
      expect.objectContaining({ type: 'log', message: 'acme/for-payments belongs to payments' }),
    );
  });

  test('a step that depends on a skipped one is skipped', async () => {
    const run = await forge.run(dev, 'team-repository', { team: 'nobody', name: 'unmade', owner: 'acme' });
    expect(run.steps.map(({ status }) => status)).toEqual(['succeeded', 'skipped', 'skipped']);
  });

  test('a built-in mold loops with for_each, and names its outputs', async () => {
    const { mold } = readMold(
      moldText('loop', {
        inputs: { properties: { words: { type: 'array' } } },
        steps: [
          {
            id: 'each',
            adapter: 'log',
            for_each: '{{ .inputs.words }}',
            item_var: 'word',
            when: "word != 'b'",
            config: { message: '{{ .word | upper }}' },
          },
          {
            id: 'sum',
            adapter: 'log',
            config: { message: '{{ range .steps.each.outputs.results }}{{ .message }}{{ end }}' },
            outputs: { all: '{{response.message}}' },
          },
        ],
        outputs: { all: { type: 'string' } },
      }),
    );
    const { id } = await startRun(forge.context(), { mold, inputs: { words: ['a', 'b', 'c'] } });
    expect(await forge.ended(id)).toMatchObject({ ...SUCCEEDED, source: null, outputs: { all: 'AC' } });
  });
});

describe('a request', () => {
  const post = (client, body) => client.post('forge/runs', { mold_slug: 'bare-repository', ...body });

  test('is refused with each bad input named', async () => {
    const { status, error } = await post(dev, { inputs: { nmae: 'x', owner: 'acme', private: 'yes' } });
    expect(status).toBe(400);
    expect(error.details.map(({ message }) => message)).toEqual([
      'inputs.nmae is not an input of this mold (did you mean "name"?)',
      'inputs.name is required',
      'inputs.private must be true or false',
    ]);
    expect((await post(dev, { action: 'other' })).error.message).toBe(
      'action must be one of: github.repo.create',
    );
    expect((await post(dev, { mold_slug: 'go-servre' })).error.message).toContain('did you mean "go-server"');
  });

  test('sent ten times with one idempotency key makes one run', async () => {
    const body = { inputs: { name: 'once', owner: 'acme' }, idempotency_key: 'k' };
    const answers = await Promise.all(Array.from({ length: 10 }, () => post(dev, body)));
    expect(new Set(answers.map(({ data }) => data.id)).size).toBe(1);
    expect(await forge.ended(answers[0].data.id)).toMatchObject(SUCCEEDED);
    expect(forge.writes()).toHaveLength(1);
    expect((await post(dev, { ...body, inputs: { name: 'twice', owner: 'acme' } })).status).toBe(409);
    expect((await post(forge.admin, body)).data.id).not.toBe(answers[0].data.id);
  });

  test('needs the permission, and its run is not shown to other developers', async () => {
    const [viewer, other] = [await forge.clientAs('viewer'), await forge.clientAs('developer')];
    expect((await post(viewer, {})).status).toBe(403);
    const { id } = await forge.run(dev, 'bare-repository', { name: 'mine', owner: 'acme' });
    expect((await dev.get('forge/runs?mold_slug=bare-repository&limit=1')).data).toMatchObject([{ id }]);
    expect((await other.get('forge/runs')).data).toEqual([]);
    for (const path of [id, `${id}/events`]) expect((await other.get(`forge/runs/${path}`)).status).toBe(403);
    expect((await other.post(`forge/runs/${id}/cancel`)).status).toBe(403);
  });
});

test('an annotation names a team’s GitHub team, but diverts nothing from one of its own name', async () => {
  github.setTeams('acme', [{ slug: 'payments' }, { slug: 'till' }]);
  const annotations = { 'github.com/team-slug': 'acme/payments' };
  for (const name of ['money', 'till'])
    await dev.post('catalog/entities', { kind: 'group', name, annotations });
  const grant = onRepo('team', 'github.team.add', { catalog_team: '${{ inputs.name }}' });
  await forge.addMolds({
    grant: { inputs: textInputs('name'), steps: [onRepo('make', 'github.repo.create'), grant] },
  });
  expect((await forge.run(dev, 'grant', { name: 'money' })).steps[1].output.team_slug).toBe('payments');
  expect((await forge.run(dev, 'grant', { name: 'till' })).error).toContain('acme has a team named till');
});
