import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { parse } from 'yaml';
import type { CreateDeployment, CreateEnvironment } from '../../schemas/environments.ts';
import { MINUTE } from '../../shared/platform/limits/units.ts';
import { PACKAGE_ROOT } from '../../shared/platform/local/package-root.ts';
import { ApiFailure, Client } from '../client.ts';
import { readObjects } from '../kubernetes/files.ts';
import { snapshotPath } from '../kubernetes/push.ts';
import { describeCluster } from '../kubernetes/snapshot.ts';

const FOLDER = join(PACKAGE_ROOT, 'examples', 'clusters');
const REPORT_EVERY_MS = 5 * MINUTE;
const CRAWL_WAIT_MS = 2 * MINUTE;
const POLL_MS = 500;

interface Seed {
  environments: CreateEnvironment[];
  /** The environment of each cluster. */
  clusters: Record<string, string>;
  deployments: CreateDeployment[];
}

const succeeds = (call: Promise<unknown>, excusedStatus: number): Promise<boolean> =>
  call.then(
    () => true,
    (error: unknown) => {
      if (error instanceof ApiFailure && error.status === excusedStatus) return false;
      throw error;
    },
  );

/** Waits for the first crawl to bring each component. One that never comes is left out. */
async function recordDeployments(client: Client, deployments: readonly CreateDeployment[]): Promise<void> {
  const deadline = Date.now() + CRAWL_WAIT_MS;
  for (const deployment of deployments) {
    const isCrawled = () =>
      succeeds(client.get('deployments/latest', { component: deployment.component }), 404);
    while (!(await isCrawled()) && Date.now() < deadline)
      await setTimeout(POLL_MS, undefined, { ref: false });
    const body = {
      ...deployment,
      deployed_by: 'release pipeline',
      idempotency_key: `demo-${deployment.version}`,
    };
    await succeeds(client.post('deployments', body), 404);
  }
}

async function report(client: Client, clusters: Seed['clusters']): Promise<void> {
  for (const [name, environment] of Object.entries(clusters)) {
    const objects = await readObjects(join(FOLDER, `${name}.yaml`));
    await client.post(snapshotPath(name), { environment, ...describeCluster(objects, {}) });
  }
}

/** Gives the demo its environments, deployments and clusters, and then reports as the clusters' agents would. */
export async function seedClusters(url: string, adminToken: string): Promise<void> {
  const client = new Client({ server: url, token: adminToken });
  const seed = parse(await readFile(join(FOLDER, 'deployments.yaml'), 'utf8')) as Seed;
  for (const environment of seed.environments) await succeeds(client.post('environments', environment), 409);
  await recordDeployments(client, seed.deployments);
  await report(client, seed.clusters);
  // Once the demo has stopped or the key is revoked, the reports end and the clusters turn stale.
  const timer = setInterval(
    () => void report(client, seed.clusters).catch(() => clearInterval(timer)),
    REPORT_EVERY_MS,
  );
  timer.unref();
}
