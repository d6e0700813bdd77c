import { expect, onTestFinished, test } from 'vitest';
import { seedClusters } from '../../cli/serve/seed-clusters.ts';
import { EXAMPLES, startPortico } from '../support/portico.ts';
import { clusterTools } from './support.ts';

test(
  "the demo's two clusters match its repositories, and seeding again adds nothing",
  { timeout: 180_000 },
  async () => {
    const portico = await startPortico({ reposDir: EXAMPLES });
    onTestFinished(portico.close);
    const { get, runtime, problems, writesTo } = clusterTools(() => portico);
    await Promise.all([portico.fire('crawl'), seedClusters(portico.url, portico.admin.key)]);
    await portico.settle();

    expect(await get('kubernetes/clusters')).toMatchObject([
      { name: 'prod-eu', environment: 'production', skipped_count: 0 },
      { name: 'staging-eu', environment: 'staging', skipped_count: 0 },
    ]);
    const entities = await get('catalog/entities?limit=100');
    const running = new Set((await get('kubernetes/workloads?limit=100')).map(({ entity }) => entity.id));
    const details = await Promise.all(
      entities.filter(({ id }) => running.has(id)).map(({ id }) => get(`catalog/entities/${id}`)),
    );
    const fromClustersAlone = details.filter(({ sources }) =>
      sources.every(({ provider }) => provider === 'kubernetes'),
    );
    expect(fromClustersAlone.map(({ entity }) => entity.name)).toEqual(['image-resizer', 'log-shipper']);
    expect((await runtime('payments-service')).entity_file.status).toBe('synced');
    expect((await problems()).filter((message) => /cluster/i.test(message))).toEqual([]);

    const written = () => ['entities', 'deployments', 'environments'].map(writesTo);
    const before = written();
    expect(writesTo('deployments')).toBe(16);
    await seedClusters(portico.url, portico.admin.key);
    await portico.settle();
    expect(written()).toEqual(before);
  },
);
