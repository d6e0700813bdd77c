import { expect, test } from 'vitest';
import { toRepositoryScope } from '../../shared/catalog/claim.ts';
import { setProblems } from '../../shared/catalog/problems.ts';
import { entityRecords } from '../../shared/catalog/record.ts';
import { entityReplica } from '../../shared/catalog/rows.ts';
import { repositoryRecords } from '../../shared/crawl/records.ts';
import { deployments } from '../../shared/environments/deployment-record.ts';
import { runs } from '../../shared/forge/internal/runs/record.ts';
import { placeRecords } from '../../shared/kubernetes/internal/place.ts';
import { addStep, startOperation } from '../../shared/operations/progress.ts';
import { auditLog } from '../../shared/platform/audit.ts';
import { enqueueAlone } from '../../shared/platform/jobs/enqueue.ts';
import { defineJob } from '../../shared/platform/jobs/job.ts';
import { loadMirror } from '../../shared/platform/replica/mirror.ts';
import { publishEntry } from '../../shared/platform/replica/publish.ts';
import { all } from './simulation/invariants.ts';
import { simulateOnSqlite } from './simulation/on-sqlite.ts';
import { expectSound } from './simulation/simulate.ts';
import { GITOPS_REPOSITORY } from './workloads/gitops.ts';
import { MOLD_REPOSITORY } from './workloads/mold-runs.ts';
import { MOLDS } from './workloads/repositories.ts';

const first = async ({ store }, collection) => (await all(store.scan(collection)))[0];

/** By the invariant that must notice. */
const DAMAGE = [
  [
    'every acknowledged write is there',
    async ({ cold }) => {
      const { claims, ...record } = await first(cold, entityRecords);
      const draft = { ...claims[0].draft, description: 'Never written' };
      await cold.store.put(entityRecords, 'service:default/api-0', {
        ...record,
        claims: [{ ...claims[0], draft }],
      });
    },
  ],
  [
    'every acknowledged write has its audit entry',
    async ({ cold: { store } }) => {
      for (const { id } of await all(store.scan(auditLog))) await store.delete(auditLog, id);
    },
  ],
  [
    'each index equals a rebuild from the store',
    async ({ cold }) => {
      const { id } = await first(cold, entityRecords);
      await cold.store.transaction((tx) => publishEntry(cold, tx, entityReplica, id, null));
    },
  ],
  [
    'each index equals a rebuild from the store',
    async ({ warm }) => (await loadMirror(warm[0], entityReplica)).entries.clear(),
  ],
  ['no job or operation is stuck', ({ cold }) => enqueueAlone(cold, defineJob('test.stuck', 'sync'), null)],
  [
    'no job or operation is stuck',
    ({ cold }) =>
      cold.store.transaction((tx) => addStep(cold, tx, startOperation(cold, tx, 'crawl'), 'open')),
  ],
  [
    'the catalog says what GitHub says',
    ({ github }) =>
      github.commit(MOLD_REPOSITORY, { 'catalog-info.yaml': '{ metadata: { name: late }, spec: {} }' }),
  ],
  [
    'the docs say what GitHub says',
    ({ github }) => github.commit(MOLD_REPOSITORY, { 'README.md': '# Late' }),
  ],
  ['the molds are those on GitHub', ({ github }) => github.commit(MOLD_REPOSITORY, { [MOLDS[0]]: null })],
  [
    'no repository is still marked stale',
    async ({ cold }) => {
      const scope = toRepositoryScope((await first(cold, repositoryRecords)).repository.id);
      await setProblems(cold, { scope }, { problems: [], stale: 'Forgotten' });
    },
  ],
  [
    'the catalog says what the last snapshots say',
    ({ cold }) => cold.store.put(placeRecords, 'ghost', { cluster: 'east', images: ['acme/ghost:v1'] }),
  ],
  [
    'the catalog and the GitOps repository agree',
    ({ github }) =>
      github.commit(GITOPS_REPOSITORY, { 'Service/default/late.yaml': 'metadata: { name: late }' }),
  ],
  [
    'every acknowledged deployment is there once, with its audit entry',
    ({ cold }) => cold.store.put(deployments, 'twin', { id: 'twin', version: 'v0', source: 'api' }),
  ],
  [
    'no run is stuck or was started twice',
    async ({ cold }) => {
      const run = await first(cold, runs);
      await cold.store.put(runs, run.id, { ...run, status: 'running' });
    },
  ],
  [
    'no repository, commit or pull request was made twice',
    ({ github }) =>
      github.openPullRequest('acme/made-0', { head: 'again', title: 'Next', files: { a: 'a' } }),
  ],
  [
    'no repository, commit or pull request was made twice',
    ({ github }) => github.createRepository('acme/made-0-2'),
  ],
];

const OPTIONS = { everyWorkload: true };
const SEED = 3;

test('the run that the others damage is sound as it is', async () => {
  expectSound(await simulateOnSqlite(SEED, OPTIONS));
});

test.each(DAMAGE)('damage is reported, with its seed, by: %s', async (invariant, sabotage) => {
  const outcome = await simulateOnSqlite(SEED, { ...OPTIONS, sabotage });
  expect(outcome.broken[invariant]).toMatch(/expected/);
  expect(() => expectSound(outcome)).toThrow(`FAULT_SEEDS=${SEED}-${SEED}`);
});
