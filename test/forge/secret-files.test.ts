import { afterAll, beforeAll, expect, test } from 'vitest';
import { runs } from '../../shared/forge/internal/runs/record.ts';
import { onRepo, SECRET, startForge, SUCCEEDED, textInputs, UNTRUSTED } from './support.ts';

const TOKEN = '${{ secrets.API_TOKEN }}';
const WORKFLOW = `jobs: {ship: {env: {TOKEN: "${TOKEN}"}}}`;
const write = (id: string, path: string, content: string, rest = {}) =>
  onRepo(id, 'github.file.create', { path, content }, rest);
const scaffold = (...steps) => ({
  inputs: textInputs('name', 'path'),
  steps: [onRepo('make', 'github.repo.create'), ...steps],
});
const reviewed = {
  ...scaffold(
    write('env', '${{ inputs.path }}/.env', `TOKEN=${TOKEN}`),
    write('ci', '.github/workflows/ci.yml', WORKFLOW),
    write('stages', '${{ item }}.env', TOKEN, { for_each: ['test', 'live'], if: "${{ item != 'test' }}" }),
    write('late', '${{ steps.make.output.default_branch }}.env', TOKEN),
    onRepo('copied', 'github.template.apply', {
      source_path: 'skeleton',
      target_path: 'deploy',
      template_values: { token: TOKEN },
    }),
  ),
  approvalFlow: { required: true },
};

let forge, github, dev, lead;
beforeAll(async () => {
  forge = await startForge({ forge: { approval_webhook: { key: 'chat' } } });
  ({ github } = forge);
  await forge.push({ '.shoehorn/molds/skeleton/token.tmpl': '{{ .token }}' });
  await forge.addMolds({
    reviewed,
    settings: scaffold(write('file', 'config/tasks.yaml', `run: nightly\ntoken: ${TOKEN}`)),
    anywhere: scaffold(write('file', '${{ inputs.path }}', `token: ${TOKEN}`)),
    workflow: scaffold(write('file', '${{ inputs.path }}/ci.yml', WORKFLOW)),
  });
  await forge.addMolds({ sandboxed: scaffold(write('file', '.env', TOKEN)) }, UNTRUSTED);
  [dev, lead] = await Promise.all(['dev', 'lead'].map(forge.person));
});
afterAll(() => forge?.close());

test.each([
  ['settings', '', 'config/tasks.yaml', true],
  ['anywhere', 'app.yaml', 'app.yaml', true],
  ['anywhere', '.github/dependabot.yml', '.github/dependabot.yml', false],
  ['anywhere', 'README.md/.', 'README.md', false],
  ['anywhere', './action.yml//./.', 'action.yml', false],
  ['workflow', '.github/workflows', '.github/workflows/ci.yml', false],
  ['workflow', 'public', 'public/ci.yml', false],
  ['sandboxed', '', '.env', false],
])('%s with "%s" writes %s, and says so if it has the secret: %s', async (mold, path, file, isFilled) => {
  const name = `${mold}-${path.length}`;
  const run = await forge.run(dev, mold, { name, path });
  expect(run).toMatchObject(SUCCEEDED);
  expect(github.readFile(`acme/${name}`, file)).toContain(isFilled ? SECRET : TOKEN);
  expect(run.secret_files).toEqual(
    isFilled ? [{ step_id: 'file', secret: 'API_TOKEN', repository: `acme/${name}`, path: file }] : [],
  );
});

test('the requester and the approvers see which secret goes to which file, before it does', async () => {
  const listPaths = ({ secret_files }) => secret_files.map(({ path }) => path);
  expect((await dev.get('forge/molds/reviewed')).data.secret_files[0]).toEqual({
    step_id: 'env',
    secret: 'API_TOKEN',
    repository: 'acme/${{ inputs.name }}',
    path: '${{ inputs.path }}/.env',
  });
  const run = await forge.start(dev, 'reviewed', { name: 'shop', path: 'web' });
  const paths = ['web/.env', 'live.env', '${{ steps.make.output.default_branch }}.env', 'deploy/**'];
  expect(listPaths(run)).toEqual(paths);
  expect((await lead.get('forge/approvals')).data.map(listPaths)).toEqual([paths]);
  expect(listPaths((await forge.admin.get(`admin/audit?resource_id=${run.id}`)).data[0].after)).toEqual(
    paths,
  );
  await forge.settle();
  for (const told of [forge.server.requests.at(-1).body, (await forge.events(run.id))[1].message])
    expect(told).toContain('The mold commits secrets: API_TOKEN to web/.env in acme/shop;');

  await lead.post(`forge/runs/${run.id}/approve`, {});
  expect(await forge.ended(run.id)).toMatchObject(SUCCEEDED);
  const withSecret = github
    .listFiles('acme/shop')
    .filter((path) => github.readFile('acme/shop', path).includes(SECRET));
  expect(withSecret.sort()).toEqual(['deploy/token', 'live.env', 'main.env', 'web/.env']);
});

test('a run that was requested before secrets were shown commits none', async () => {
  const { id } = await forge.start(dev, 'reviewed', { name: 'older', path: 'web' });
  const { store } = forge.context();
  const { secret_files, ...older } = await store.get(runs, id);
  await store.put(runs, id, older);
  expect((await lead.post(`forge/runs/${id}/approve`, {})).data.secret_files).toEqual([]);
  expect((await forge.ended(id)).error).toContain('did not show that secrets.API_TOKEN would be committed');
  expect(github.listFiles('acme/older')).not.toContain('web/.env');
});
