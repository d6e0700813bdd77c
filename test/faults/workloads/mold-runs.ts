import { expect } from 'vitest';
import { runs } from '../../../shared/forge/internal/runs/record.ts';
import { moldText, onRepo, textInputs } from '../../forge/support.ts';
import { all } from '../simulation/invariants.ts';

export const MOLD_REPOSITORY = 'acme/molds';
const MOST_RUNS = 2;

const MOLD = moldText('scaffold', {
  inputs: textInputs('name'),
  steps: [
    onRepo('make', 'github.repo.create'),
    onRepo('file', 'github.file.create', { path: 'first.txt', content: 'first' }),
    onRepo('branch', 'github.file.create', { branch: 'next', path: 'second.txt', content: 'second' }),
    onRepo('pull', 'github.pr.create', { head: 'next', title: 'Next' }),
  ],
});

/** A developer, who may write only to a repository that their run is known to have made. */
export function moldRuns({ github, installation, random }) {
  const asked = new Map<string, { id?: string }>();
  const asDeveloper = (method, path, body?) =>
    installation.request(method, path, body, { role: 'developer' });

  async function start(name: string) {
    if (!asked.has(name)) asked.set(name, {});
    const body = { mold_slug: 'scaffold', inputs: { name }, idempotency_key: name };
    const { ok, data } = await asDeveloper('POST', 'forge/runs', body);
    if (ok) asked.get(name).id = data.id;
  }

  async function retryIfFailed(name: string) {
    const path = `forge/runs/${asked.get(name).id}`;
    if ((await asDeveloper('GET', path)).data?.status === 'failed')
      await asDeveloper('POST', `${path}/retry`, {});
  }

  return {
    prepare: () => void github.createRepository(MOLD_REPOSITORY, { '.shoehorn/molds/scaffold.yaml': MOLD }),
    act() {
      const name = `made-${random.chance(0.8) ? 0 : random.below(MOST_RUNS)}`;
      return asked.get(name)?.id && random.chance(0.7) ? retryIfFailed(name) : start(name);
    },
    async recover() {
      for (const [name, { id }] of asked)
        await (id ? retryIfFailed(name) : start(name).then(() => retryIfFailed(name)));
    },
    invariants: {
      async 'no run is stuck or was started twice'({ cold }) {
        const stored = (await all(cold.store.scan(runs))).map(
          ({ id, status, error }) => `${id} ${status} ${error}`,
        );
        expect(stored.sort()).toEqual([...asked.values()].map(({ id }) => `${id} succeeded null`).sort());
      },
      async 'no repository, commit or pull request was made twice'() {
        const made = github.repositories('acme').filter((repo) => repo.startsWith('acme/made-'));
        expect(made).toEqual([...asked.keys()].map((name) => `acme/${name}`).sort());
        for (const repo of made) {
          // GitHub refuses a second repository of one name, so it is the attempt that tells.
          const attempts = github.requests({
            method: 'POST',
            path: '/orgs/acme/repos',
            body: repo.split('/')[1],
          });
          expect(attempts.filter(({ status }) => status === 422)).toEqual([]);
          expect(github.commits(repo, 'next').map(({ files }) => files)).toEqual([
            ['second.txt'],
            ['first.txt'],
          ]);
          expect(github.pullRequests(repo).map(({ title }) => title)).toEqual(['Next']);
        }
      },
    },
  };
}
