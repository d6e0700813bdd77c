// An operation is long work that people can watch: a set of steps, each ended by the job that does it.
// It is over when no step is open, so a step that finds more work adds those steps before it ends.

import { randomUUID } from 'node:crypto';
import { getIsoNow } from '../platform/clock.ts';
import type { Context } from '../platform/context.ts';
import { sha256 } from '../platform/digest.ts';
import type { JobPauseError } from '../platform/jobs/job.ts';
import type { Transaction } from '../platform/store/transaction.ts';
import { operationRecords, tallies, type OperationTally } from './internal/records.ts';

const TALLIES = 8;
const ERRORS_PER_TALLY = 5;

type Change = (tally: OperationTally) => void;

function changeTally(ctx: Context, tx: Transaction, operation: string, step: string, change: Change): void {
  const gathered = tx.gather(
    tallies,
    () => new Map<string, { operation: string; changes: Change[] }>(),
    async (finishing, all) => {
      const found = await finishing.getMany(tallies, [...all.keys()]);
      for (const [at, [id, each]] of [...all].entries()) {
        const counts = { done: 0, failed: 0, github_requests: 0, entity_writes: 0, updated_at: 0 };
        const tally = found[at] ?? { operation: each.operation, open: [], errors: [], ...counts };
        for (const apply of each.changes) apply(tally);
        finishing.put(tallies, id, { ...tally, updated_at: ctx.clock.now() });
      }
    },
  );
  const id = `${operation}:${parseInt(sha256(step).slice(0, 2), 16) % TALLIES}`;
  const entry = gathered.get(id) ?? { operation, changes: [] };
  entry.changes.push(change);
  gathered.set(id, entry);
}

/** Adding a step that is already open changes nothing. */
export function addStep(ctx: Context, tx: Transaction, operation: string, step: string): void {
  changeTally(ctx, tx, operation, step, ({ open }) => {
    if (!open.includes(step)) open.push(step);
  });
}

/** Returns the operation's id. Add its first steps in the same transaction. */
export function startOperation(ctx: Context, tx: Transaction, type: string): string {
  const id = `${type}-${randomUUID()}`;
  tx.put(operationRecords, id, { id, type, started_by: ctx.actor.name, created_at: getIsoNow(ctx.clock) });
  return id;
}

export interface StepReport {
  /** False for a step that will carry on. */
  ended: boolean;
  /** Why it ended badly. `step` is its name for people. */
  error?: { step: string; message: string };
  pause?: JobPauseError;
  /** Since its last report. */
  githubRequests?: number;
  entityWrites?: number;
}

/** A report on a step that has already ended is ignored, so a job that runs twice counts once. */
export function reportStep(
  ctx: Context,
  tx: Transaction,
  operation: string,
  step: string,
  report: StepReport,
) {
  const { ended, error, pause, githubRequests = 0, entityWrites = 0 } = report;
  changeTally(ctx, tx, operation, step, (tally) => {
    if (!tally.open.includes(step)) return;
    tally.has_begun = true;
    tally.github_requests += githubRequests;
    tally.entity_writes += entityWrites;
    if (pause && pause.until > ctx.clock.now()) tally.paused = { until: pause.until, reason: pause.message };
    if (!ended) return;
    tally.open = tally.open.filter((each) => each !== step);
    tally.done++;
    if (error && tally.failed++ < ERRORS_PER_TALLY) tally.errors.push(error);
  });
}
