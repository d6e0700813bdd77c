import { randomUUID } from 'node:crypto';
import type { DoctorCheck, DoctorReport } from '../../schemas/doctor.ts';
import type { Context } from '../platform/context.ts';
import { notFound } from '../platform/errors.ts';
import type { Route } from '../platform/http/route.ts';
import { enqueue } from '../platform/jobs/enqueue.ts';
import { SECOND } from '../platform/limits/units.ts';
import { DEFAULT_TENANT } from '../platform/platform.ts';
import { checkAddresses, checkDefaultRole, checkRouteLimits } from './internal/access-checks.ts';
import { failed, ok, type CheckFinding } from './internal/check.ts';
import { checkDirectory } from './internal/directory-checks.ts';
import { checkGitHub } from './internal/github-checks.ts';
import { checkIdentityProvider, checkIndexes, checkSchedules } from './internal/installation-checks.ts';
import { doctorRuns, probeJob, type DoctorRun, type QueueProbe } from './internal/records.ts';
import { checkRights } from './internal/rights-checks.ts';
import { checkSecrets } from './internal/secret-checks.ts';

const PROBES: Record<QueueProbe, { delayMs: number; carrier: string }> = {
  queue: { delayMs: 0, carrier: 'the Pub/Sub subscription portico-sync' },
  delayed_queue: { delayMs: 3 * SECOND, carrier: 'the Cloud Tasks queue portico-delayed' },
};
const PROBE_NAMES = Object.keys(PROBES) as QueueProbe[];

/** Enough for a cold start. Any later, it may have been the sweep that brought the message. */
const PROBE_TIMEOUT_MS = 30 * SECOND;

function describeProbe({ started_at, arrived_at }: DoctorRun, trip: QueueProbe, now: number): CheckFinding {
  const { delayMs, carrier } = PROBES[trip];
  const took = (arrived_at[trip] ?? now) - started_at - delayMs;
  if (took > PROBE_TIMEOUT_MS) {
    const advice = `On Google Cloud, check ${carrier} and the log of portico-sync.`;
    return failed(`A test message did not reach its worker within ${PROBE_TIMEOUT_MS / SECOND} s. ${advice}`);
  }
  if (arrived_at[trip] === undefined) return { status: 'pending', message: 'A test message is under way' };
  return ok(`A test message reached its worker in ${Math.max(0, took)} ms`);
}

function toReport(ctx: Context, examination: DoctorRun): DoctorReport {
  const { id, started_at } = examination;
  const trips = PROBE_NAMES.filter((trip) => !examination.checks.some(({ name }) => name === trip)).map(
    (name): DoctorCheck => ({ name, setting: null, ...describeProbe(examination, name, ctx.clock.now()) }),
  );
  const checks = [...examination.checks, ...trips];
  const worst = (['pending', 'failed', 'warning'] as const).find((each) =>
    checks.some(({ status }) => status === each),
  );
  return { id, started_at: new Date(started_at).toISOString(), status: worst ?? 'ok', checks };
}

export async function readReport(ctx: Context, id: string): Promise<DoctorReport> {
  const examination = await ctx.store.get(doctorRuns, id);
  if (!examination) throw notFound(`Report ${id}`);
  return toReport(ctx, examination);
}

/** Runs the checks and sends the test messages, for which the report then waits. */
export async function runDoctor(ctx: Context, routes: Route[]): Promise<DoctorReport> {
  const ofInstallation =
    ctx.tenant === DEFAULT_TENANT
      ? [checkIndexes, checkSchedules, checkIdentityProvider, checkDefaultRole, checkRouteLimits]
      : [];
  const found = await Promise.all([
    ...ofInstallation.map((run) => run(ctx, routes)),
    checkAddresses(ctx),
    ...checkDirectory(ctx),
    ...checkSecrets(ctx),
    ...checkGitHub(ctx),
  ]);
  found.push(...(await checkRights(ctx)));
  // Nobody sees this one unless the report was written and read back.
  const store: DoctorCheck = { name: 'store', setting: null, ...ok('It can be written and read') };
  const id = randomUUID();
  const sent = await ctx.store.transaction((tx) => {
    tx.put(doctorRuns, id, { id, started_at: ctx.clock.now(), checks: [store, ...found], arrived_at: {} });
    return PROBE_NAMES.map((trip) => ({
      trip,
      ticket: enqueue(ctx, tx, probeJob, { id, trip }, PROBES[trip]),
    }));
  });

  const unsent = sent.flatMap(({ trip, ticket: { publishError } }): DoctorCheck[] =>
    publishError
      ? [{ name: trip, setting: null, ...failed(`A test message could not be sent: ${publishError}`) }]
      : [],
  );
  if (unsent.length > 0) {
    await ctx.store.transaction(async (tx) => {
      const current = await tx.get(doctorRuns, id);
      if (current) tx.put(doctorRuns, id, { ...current, checks: [...current.checks, ...unsent] });
    });
  }
  return readReport(ctx, id);
}
