import crypto from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { vi } from 'vitest';
import { parseConfig } from '../../../shared/platform/config/load.ts';
import { LEASE_MS } from '../../../shared/platform/jobs/runner.ts';
import { MINUTE, SECOND } from '../../../shared/platform/limits/units.ts';
import { scratchDir } from '../../support/basics.ts';
import { apiWrites } from '../workloads/api-writes.ts';
import { deployments } from '../workloads/deployments.ts';
import { gitOps, GITOPS_REPOSITORY } from '../workloads/gitops.ts';
import { housekeeping } from '../workloads/housekeeping.ts';
import { MOLD_REPOSITORY, moldRuns } from '../workloads/mold-runs.ts';
import { repositories } from '../workloads/repositories.ts';
import { snapshots } from '../workloads/snapshots.ts';
import { crawlInvariants } from './crawl-invariants.ts';
import { GITHUB_URL, simulatedGitHub } from './github.ts';
import { Hazards } from './hazards.ts';
import { createInstallation } from './installation.ts';
import { platformInvariants } from './invariants.ts';
import { seededRandom } from './random.ts';
import { advanceTime, Scheduler } from './scheduler.ts';

const START = Date.parse('2040-03-05T09:00:00Z');
const OPTIONAL_WORKLOADS = { repositories, snapshots, gitOps, moldRuns, deployments };

const settingsFor = (names: string[]) => ({
  public_url: 'http://portico.invalid',
  rate_limits: { enabled: false },
  github: { api_url: GITHUB_URL, organizations: ['acme'], token: { key: 'github_token' } },
  forge: { trusted_repositories: [MOLD_REPOSITORY] },
  ...(names.includes('gitOps') && { gitops: { repository: GITOPS_REPOSITORY, pull_interval: '5m' } }),
});

/** Ids decide shards and the order of scans, and commits are named by their time, so the seed gives both. */
function seedIdsAndTime(seed: number) {
  const { randomUUID } = crypto;
  crypto.randomUUID = seededRandom(seed, 'ids').uuid;
  syncBuiltinESMExports();
  vi.setSystemTime(START);
  return () => {
    crypto.randomUUID = randomUUID;
    syncBuiltinESMExports();
    vi.useRealTimers();
  };
}

async function runUnderFaults({ installation, scheduler, random, hazards }, workloads, actions: number) {
  const favoured = [...workloads, random.pick(workloads), random.pick(workloads)];
  const underWay = [];
  hazards.active = true;
  for (let done = 0; done < actions; done++) {
    underWay.push(random.pick(favoured).act());
    for (let rounds = random.pick([1, 2, 4, 10]); rounds > 0; rounds--) {
      installation.deliverDue(random.below(3));
      for (let calls = random.below(15); calls > 0 && (await scheduler.step()); calls--);
    }
    advanceTime(random.pick([0, 0, 300, SECOND, 3 * SECOND]));
    if (random.chance(0.1)) {
      // A function is stopped before its lease ends, so none is left running across a long wait.
      await scheduler.finish();
      advanceTime(random.pick([MINUTE, LEASE_MS + MINUTE]));
      installation.fire('sweep');
    }
  }
  await scheduler.finish();
  await Promise.all(underWay);
  hazards.active = false;
}

/** Only what happens by itself, and what people do about a failure that they are shown. No recrawl, no backfill. */
async function settle({ installation, complete }, workloads) {
  const fire = (schedule: string) => (installation.fire(schedule), installation.drain());
  await installation.drain();
  advanceTime(LEASE_MS + MINUTE);
  await fire('sweep');
  await fire('crawl');
  for (const workload of workloads) await complete(workload.recover?.());
  for (const workload of workloads) await complete(workload.finish?.());
  await fire('crawl');
  await fire('sync');
  advanceTime(5 * MINUTE);
  await fire('sweep');
  advanceTime(2 * SECOND);
}

async function brokenInvariants(workloads, instances): Promise<Record<string, string>> {
  const broken = {};
  for (const invariants of [
    platformInvariants,
    crawlInvariants,
    ...workloads.map((workload) => workload.invariants ?? {}),
  ]) {
    for (const [name, check] of Object.entries(invariants)) {
      await check(instances).catch(({ message, actual, expected }) => {
        broken[name] = `${message}\n   found ${JSON.stringify(actual)}\n  wanted ${JSON.stringify(expected)}`;
      });
    }
  }
  return broken;
}

interface Options {
  actions?: number;
  /** By default, the seed leaves some out. */
  everyWorkload?: boolean;
  /** Damages the settled installation, to show that an invariant notices. */
  sabotage?: (parts) => unknown;
}

/** Runs one seed on an empty store. */
export async function simulate(seed: number, store, { actions = 30, everyWorkload, sabotage }: Options = {}) {
  const restore = seedIdsAndTime(seed);
  const history: string[] = [];
  const note = (text: string) => void history.push(`${((Date.now() - START) / SECOND).toFixed(3)} ${text}`);
  try {
    const random = seededRandom(seed, 'choices');
    const hazards = new Hazards(seededRandom(seed, 'faults'), note);
    const scheduler = new Scheduler(seededRandom(seed, 'order'), hazards, note);
    const github = simulatedGitHub(hazards);
    github.createOrganization('acme');
    const names = Object.keys(OPTIONAL_WORKLOADS).filter(() => random.chance(0.6) || everyWorkload);
    const parts = {
      config: parseConfig(settingsFor(names)),
      store,
      github,
      scheduler,
      hazards,
      random,
      note,
    };
    const installation = await createInstallation(parts);
    vi.stubGlobal('fetch', installation.fetch);
    const complete = async (work) => (await Promise.all([work, installation.drain()]))[0];
    const world = { ...parts, installation, complete };

    const kinds = [housekeeping, apiWrites, ...names.map((name) => OPTIONAL_WORKLOADS[name])];
    const workloads = kinds.map((kind) => kind(world));
    for (const workload of workloads) await complete(workload.prepare?.());
    await runUnderFaults(world, workloads, actions);
    note('The faults stop');
    await settle(world, workloads);

    const instances = { ...installation.inspect(), github };
    await sabotage?.(instances);
    return { seed, broken: await brokenInvariants(workloads, instances), history, struck: hazards.struck };
  } catch (error) {
    return { seed, broken: { 'the simulation ends': error.stack }, history, struck: new Set() };
  } finally {
    vi.unstubAllGlobals();
    restore();
  }
}

/** Throws if an invariant broke, naming the seed and a file with every call and fault of the run. */
export function expectSound({ seed, broken, history }): void {
  if (Object.keys(broken).length === 0) return;
  const file = join(scratchDir(), `seed-${seed}.log`);
  writeFileSync(file, history.join('\n'));
  const reasons = Object.entries(broken).map(([name, how]) => `Not true: ${name}. ${how}`);
  throw new Error(
    [`Repeat with FAULT_SEEDS=${seed}-${seed}. The history is in ${file}`, ...reasons].join('\n'),
  );
}

/** From FAULT_SEEDS: a count such as `1000`, or a range such as `501-1000`. */
export function chosenSeeds(usualCount: number): number[] {
  const [, from = '1', to] = /^(?:(\d+)-)?(\d+)$/.exec(process.env.FAULT_SEEDS ?? String(usualCount)) ?? [];
  if (!(Number(to) >= Number(from)))
    throw new Error('FAULT_SEEDS must be a count, or a range such as 501-1000');
  return Array.from({ length: Number(to) - Number(from) + 1 }, (_, at) => Number(from) + at);
}
