import { randomUUID } from 'node:crypto';
import type { DoctorCheck, DoctorReport } from '../../schemas/doctor.ts';
import type { Context } from '../platform/context.ts';
import { notFound } from '../platform/errors.ts';
import type { Route } from '../platform/http/route.ts';
import { enqueue } from '../platform/jobs/enqueue.ts';
import { SECOND } from '../platform/limits/units.ts';
import { DEFAULT_TENANT } from '../platform/platform.ts';
import { checkAddresses, checkAdmission, checkRouteLimits } from './access-checks.ts';
import { failed, ok, type Finding } from './check.ts';
import { checkDirectory } from './directory-checks.ts';
import { checkGitHub } from './github-checks.ts';
import { checkIdentityProvider, checkIndexes, checkSchedules } from './installation-checks.ts';
import { examinations, tripJob, type Examination, type Trip } from './records.ts';
import { checkRights } from './rights-checks.ts';
import { checkSecrets } from './secret-checks.ts';

const TRIPS: Record<Trip, { delayMs: number; carrier: string }> = {
  queue: { delayMs: 0, carrier: 'the Pub/Sub subscription portico-sync' },
  delayed_queue: { delayMs: 3 * SECOND, carrier: 'the Cloud Tasks queue portico-delayed' },
};
const TRIP_NAMES = Object.keys(TRIPS) as Trip[];

/** Enough for a cold start. Any later, it may have been the sweep that brought the message. */
const PATIENCE_MS = 30 * SECOND;

function tripFinding({ started_at, arrived_at }: Examination, trip: Trip, now: number): Finding {
  const { delayMs, carrier } = TRIPS[trip];
  const took = (arrived_at[trip] ?? now) - started_at - delayMs;
  if (took > PATIENCE_MS) {
    const advice = `On Google Cloud, check ${carrier} and the log of portico-sync.`;
    return failed(`A test message did not reach its worker within ${PATIENCE_MS / SECOND} s. ${advice}`);
  }
  if (arrived_at[trip] === undefined) return { status: 'pending', message: 'A test message is under way' };
  return ok(`A test message reached its worker in ${Math.max(0, took)} ms`);
}

function reportOf(ctx: Context, examination: Examination): DoctorReport {
  const { id, started_at } = examination;
  const trips = TRIP_NAMES.filter((trip) => !examination.checks.some(({ name }) => name === trip)).map(
    (name): DoctorCheck => ({ name, setting: null, ...tripFinding(examination, name, ctx.clock.now()) }),
  );
  const checks = [...examination.checks, ...trips];
  const worst = (['pending', 'failed', 'warning'] as const).find((each) =>
    checks.some(({ status }) => status === each),
  );
  return { id, started_at: new Date(started_at).toISOString(), status: worst ?? 'ok', checks };
}

export async function readReport(ctx: Context, id: string): Promise<DoctorReport> {
  const examination = await ctx.store.get(examinations, id);
  if (!examination) throw notFound(`Report ${id}`);
  return reportOf(ctx, examination);
}

/** Runs the checks and sends the test messages, for which the report then waits. */
export async function examine(ctx: Context, routes: Route[]): Promise<DoctorReport> {
  const ofInstallation =
    ctx.tenant === DEFAULT_TENANT
      ? [checkIndexes, checkSchedules, checkIdentityProvider, checkAdmission, checkRouteLimits]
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
    tx.put(examinations, id, { id, started_at: ctx.clock.now(), checks: [store, ...found], arrived_at: {} });
    return TRIP_NAMES.map((trip) => ({ trip, ticket: enqueue(ctx, tx, tripJob, { id, trip }, TRIPS[trip]) }));
  });

  const unsent = sent.flatMap(({ trip, ticket: { publishError } }): DoctorCheck[] =>
    publishError
      ? [{ name: trip, setting: null, ...failed(`A test message could not be sent: ${publishError}`) }]
      : [],
  );
  if (unsent.length > 0) {
    await ctx.store.transaction(async (tx) => {
      const current = await tx.get(examinations, id);
      if (current) tx.put(examinations, id, { ...current, checks: [...current.checks, ...unsent] });
    });
  }
  return readReport(ctx, id);
}
