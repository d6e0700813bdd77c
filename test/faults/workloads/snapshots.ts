import { expect } from 'vitest';
import { entityRecords } from '../../../shared/catalog/record.ts';
import { placeRecords } from '../../../shared/kubernetes/internal/place.ts';
import { all } from '../simulation/invariants.ts';

/** `app-0` is also the name in a repository's manifest, when the seed has one. */
const NAMES = ['web', 'queue', 'app-0'];

/** An agent in each of two clusters. One whose last snapshot got no answer sends it again, as it would in time. */
export function snapshots({ installation: { request }, random, note }) {
  const agents = ['east', 'west'].map((cluster) => ({
    cluster,
    workloads: [],
    isHeard: true,
    turn: undefined,
  }));

  async function send(agent) {
    const body = { environment: 'production', allow_empty: true, workloads: agent.workloads };
    note(`${agent.cluster} runs ${agent.workloads.map(({ images }) => images)}`);
    agent.isHeard = (await request('POST', `kubernetes/clusters/${agent.cluster}/snapshots`, body)).ok;
  }

  const running = () =>
    NAMES.filter(() => random.chance(0.65)).map((name) => ({
      kind: 'Deployment',
      namespace: 'apps',
      name,
      images: [`acme/${name}:v${random.below(2)}`],
      rollout: random.pick(['complete', 'complete', 'progressing']),
    }));

  return {
    act() {
      const agent = random.pick(agents);
      const workloads = random.chance(0.8) ? running() : undefined;
      agent.turn = Promise.resolve(agent.turn).then(() => {
        agent.workloads = workloads ?? agent.workloads;
        return send(agent);
      });
      return agent.turn;
    },
    async recover() {
      for (const agent of agents) if (!agent.isHeard) await send(agent);
    },
    invariants: {
      async 'the catalog says what the last snapshots say'({ cold: { store } }) {
        const observed = (await all(store.scan(entityRecords))).filter(({ claims }) =>
          claims.some(({ source }) => source.provider === 'kubernetes'),
        );
        const nameOf = new Map(observed.map(({ id, key }) => [id, key.split('/')[1]]));
        const places = await all(store.scan(placeRecords));
        const wanted = agents.flatMap(({ cluster, workloads }) =>
          workloads.map(({ name, images }) => `${cluster} ${images} of ${name}`),
        );
        expect(
          places
            .map(({ cluster, images, entity_id }) => `${cluster} ${images} of ${nameOf.get(entity_id)}`)
            .sort(),
        ).toEqual(wanted.sort());
        expect([...nameOf.keys()].sort()).toEqual(
          [...new Set(places.map(({ entity_id }) => entity_id))].sort(),
        );
      },
    },
  };
}
