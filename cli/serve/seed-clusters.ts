import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { parse } from 'yaml';
import type { CreateDeployment, CreateEnvironment } from '../../schemas/environments.ts';
import { MINUTE } from '../../shared/platform/limits/units.ts';
import { PACKAGE_ROOT } from '../../shared/platform/local/package-root.ts';
import { CliClient, ResponseError } from '../client.ts';
import { readKubeObjects } from '../kubernetes/files.ts';
import { toSnapshotPath } from '../kubernetes/push.ts';
import { buildSnapshot } from '../kubernetes/snapshot.ts';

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

const tryCall = (call: Promise<unknown>, excusedStatus: number): Promise<boolean> =>
  call.then(
    () => true,
    (error: unknown) => {
      if (error instanceof ResponseError && error.status === excusedStatus) return false;
      throw error;
    },
  );

/** Waits for the first crawl to bring each component. One that never comes is left out. */
async function recordDeployments(client: CliClient, deployments: readonly CreateDeployment[]): Promise<void> {
  const deadline = Date.now() + CRAWL_WAIT_MS;
  for (const deployment of deployments) {
    const isCrawled = () =>
      tryCall(client.get('deployments/latest', { component: deployment.component }), 404);
    while (!(await isCrawled()) && Date.now() < deadline)
      await setTimeout(POLL_MS, undefined, { ref: false });
    const body = {
      ...deployment,
      deployed_by: 'release pipeline',
      idempotency_key: `demo-${deployment.version}`,
    };
    await tryCall(client.post('deployments', body), 404);
  }
}

async function pushSnapshots(client: CliClient, clusters: Seed['clusters']): Promise<void> {
  for (const [name, environment] of Object.entries(clusters)) {
    const objects = await readKubeObjects(join(FOLDER, `${name}.yaml`));
    await client.post(toSnapshotPath(name), { environment, ...buildSnapshot(objects, {}) });
  }
}

/** Gives the demo its environments, deployments and clusters, and then reports as the clusters' agents would. */
export async function seedClusters(url: string, adminToken: string): Promise<void> {
  const client = new CliClient({ server: url, token: adminToken });
  const seed = parse(await readFile(join(FOLDER, 'deployments.yaml'), 'utf8')) as Seed;
  for (const environment of seed.environments) await tryCall(client.post('environments', environment), 409);
  await recordDeployments(client, seed.deployments);
  await pushSnapshots(client, seed.clusters);
  // Once the demo has stopped or the key is revoked, the reports end and the clusters turn stale.
  const timer = setInterval(
    () => void pushSnapshots(client, seed.clusters).catch(() => clearInterval(timer)),
    REPORT_EVERY_MS,
  );
  timer.unref();
}
