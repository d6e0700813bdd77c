import { expect, it, onTestFinished } from 'vitest';
import { startPortico } from '../support/portico.ts';
import { gitOpsControls, pathOf, REPO, startGitOps, withGitOps } from './support.ts';

async function start() {
  const g = await startGitOps();
  onTestFinished(() => g.close());
  return g;
}

it('keeps what it has just pushed, while GitHub still shows the commit before', async () => {
  const g = await start();
  g.github.lagRefs(4000, () => g.clock.now());
  await g.create('fresh');
  await g.pass();
  const { id } = await g.entity('fresh');
  await g.pull();
  expect(await g.entity('fresh')).toMatchObject({ id });
  await g.pass();
  expect(await g.entity('fresh')).toMatchObject({ id });
  expect(JSON.stringify(await g.history())).not.toContain('failed');
});

it('believes a branch that stays behind', async () => {
  const g = await start();
  g.github.lagRefs(Infinity);
  await g.create('undone');
  await g.pass();
  await g.pull();
  await g.pass(60_000);
  expect(await g.entity('undone')).toBeUndefined();
});

it('takes a change back from a pull request whose branch is read stale', async () => {
  const g = await start();
  g.github.protectBranch(REPO);
  await g.create('kept');
  await g.pass();
  g.github.lagRefs(8000, () => g.clock.now());
  await g.create('regretted');
  await g.pass();
  await g.remove('regretted');
  await g.pass();
  await g.pass();
  expect(g.github.pullRequests(REPO).map(({ files }) => files)).toEqual([[pathOf('kept')]]);
});

it('opens a pull request where only some may push', async () => {
  const g = await start();
  const message = "You're not authorized to push to this branch.";
  g.github.failWhen({ method: 'PATCH', path: '/git/refs/heads/main' }, { status: 422, message });
  await g.create('proposed');
  await g.pass();
  expect(g.github.pullRequests(REPO)).toMatchObject([{ files: [pathOf('proposed')] }]);
});

it('commits as the App, which GitHub signs, unless an author is set', async () => {
  const portico = await startPortico({
    configure(settings, standIns, secrets) {
      withGitOps()(settings, standIns);
      settings.github.app = { id: standIns.github.app.id };
      secrets.github_app_private_key = standIns.github.app.privateKey;
    },
  });
  onTestFinished(portico.close);
  const g = gitOpsControls(portico);
  await g.create('signed');
  await g.pass();
  expect(g.commits()[0]).toMatchObject({ author: { name: 'portico[bot]' }, files: [pathOf('signed')] });
});
