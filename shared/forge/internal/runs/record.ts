import type {
  Run,
  RunEvent,
  RunResource,
  RunStatus,
  RunSummary,
  SecretFile,
  ShownFile,
  StepState,
} from '../../../../schemas/forge-api.ts';
import type { Mapping } from '../../../core/values.ts';
import type { Actor } from '../../../platform/actor.ts';
import { audit } from '../../../platform/audit.ts';
import { getIsoNow } from '../../../platform/clock.ts';
import type { Context } from '../../../platform/context.ts';
import { notFound } from '../../../platform/errors.ts';
import { enqueue } from '../../../platform/jobs/enqueue.ts';
import { forgeLimits } from '../../../platform/limits/forge.ts';
import { defineCollection } from '../../../platform/store/collection.ts';
import type { StoreReader } from '../../../platform/store/reader.ts';
import type { Transaction } from '../../../platform/store/transaction.ts';
import type { Mold, MoldStep } from '../../mold.ts';
import { runMoldJob } from './jobs.ts';

export interface RunRecord extends Omit<RunSummary, 'secret_files'> {
  /** Absent if an earlier release took the request. */
  secret_files?: SecretFile[];
  /** As they were at the request. `loadRequester` gives their current rights, which the run uses. */
  requester: Actor;
  /** Tells a repeat of the request from another one with the same idempotency key. */
  request_digest: string;
  trusted: boolean;
  steps: StepState[];
  /** The index of the first step that is not over. */
  next_step: number;
  has_rollback: boolean;
  resources: RunResource[];
  links: Run['links'];
  cancel_requested: boolean;
  event_count: number;
  /** Until then, GitHub may not show all of a repository that the run made. */
  lags_until?: number;
  /** Its last commit on each branch, and until when GitHub may show an earlier one. */
  recent_commits?: { key: string; sha: string; until: number }[];
  /** The one delivery that may advance the run. */
  worker?: string;
  /** The id of its last checkpoint. */
  checkpoint?: string;
}

/** A step's saved progress. It holds no secret. */
export interface StepResult {
  inputs?: Mapping;
  files?: ShownFile[];
  output?: Mapping;
  /** What the step's own `outputs` gave. */
  named?: Mapping;
  /** The outputs of the `for_each` items that are done. */
  items?: Mapping[];
  memo?: unknown;
}

type Expiring<T> = T & { expires_at: number };

export const getRunExpiry = ({ created_at }: RunRecord): number =>
  Date.parse(created_at) + forgeLimits.runRetentionMs;
const expiresAt = ({ expires_at }: Expiring<unknown>) => expires_at;

export const runs = defineCollection<RunRecord>()({
  name: 'mold_runs',
  fields: ({ status, mold_slug, requested_by, created_at }) => ({
    status,
    mold_slug: mold_slug.toLowerCase(),
    requester: requested_by.id,
    created_at,
  }),
  queries: {
    recent: { optional: ['status', 'mold_slug', 'requester'], orderBy: 'created_at', descending: true },
  },
  expiresAt: getRunExpiry,
});

/** By run id: the mold as it was when the run was requested, which is what gets approved and run. */
export const runMolds = defineCollection<Expiring<{ mold: Mold }>>()({ name: 'mold_run_molds', expiresAt });

export const stepResults = defineCollection<Expiring<StepResult>>()({ name: 'mold_run_results', expiresAt });
export const toResultId = (runId: string, stepId: string): string => `${runId}/${stepId}`;
/** The outputs of the mold are kept as those of a step with this id, which no step can have. */
export const MOLD_OUTPUTS = '.outputs';

export const runEvents = defineCollection<Expiring<{ run_id: string; event: RunEvent }>>()({
  name: 'mold_run_events',
  fields: ({ run_id, event }) => ({ run_id, seq: event.seq }),
  queries: { ofRun: { equal: ['run_id'], orderBy: 'seq' } },
  expiresAt,
});

export const isRollingBack = ({ steps }: RunRecord): boolean => steps.some(({ rollback }) => rollback);

export const toPendingStep = ({ id, name, uses }: MoldStep): StepState => ({
  id,
  name,
  uses,
  status: 'pending',
  attempts: 0,
});

export const truncateMessage = (text: string): string =>
  text.length > forgeLimits.messageLength ? `${text.slice(0, forgeLimits.messageLength)}…` : text;

/** A run inside a transaction. Its events, audit entries and jobs commit with it. */
export class RunChange {
  private readonly statusBefore: RunStatus;

  constructor(
    readonly ctx: Context,
    readonly tx: Transaction,
    readonly run: RunRecord,
  ) {
    this.statusBefore = run.status;
  }

  addEvent(type: string, message: string, step_id?: string): void {
    const { run } = this;
    const event = {
      seq: run.event_count++,
      at: getIsoNow(this.ctx.clock),
      type,
      message: truncateMessage(message),
      step_id,
    };
    this.tx.put(runEvents, `${run.id}/${event.seq}`, {
      run_id: run.id,
      event,
      expires_at: getRunExpiry(run),
    });
  }

  /** Call it after setting the run's new status. */
  audit(verb: string, details: Mapping = {}): void {
    const { id, mold_slug, status } = this.run;
    const before = verb === 'requested' ? undefined : { status: this.statusBefore };
    audit(this.ctx, this.tx, {
      action: `run.${verb}`,
      id,
      name: mold_slug,
      before,
      after: { status, ...details },
    });
  }

  wakeWorker(): void {
    enqueue(this.ctx, this.tx, runMoldJob, { run_id: this.run.id }, { key: this.run.id });
  }

  queue(): void {
    Object.assign(this.run, { status: 'queued', error: null, finished_at: null, cancel_requested: false });
    this.wakeWorker();
  }

  end(status: RunStatus, message: string, details: Mapping = {}): void {
    const error = status === 'failed' ? truncateMessage(message) : null;
    Object.assign(this.run, { status, error, finished_at: getIsoNow(this.ctx.clock), worker: undefined });
    for (const step of this.run.steps) {
      step.retry_at = undefined;
      if (step.status === 'running') step.status = 'failed';
    }
    this.addEvent(`run.${status}`, message);
    this.audit(status, { ...details, error });
  }
}

export async function loadRun(store: StoreReader, id: string): Promise<RunRecord> {
  const run = await store.get(runs, id);
  if (!run) throw notFound(`Run ${id}`);
  return run;
}

/** Saves what `edit` does to the run, unless it returns false. */
export function changeRun(
  ctx: Context,
  id: string,
  edit: (change: RunChange) => boolean | void,
): Promise<RunRecord> {
  return ctx.store.transaction(async (tx) => {
    const run = await loadRun(tx, id);
    if (edit(new RunChange(ctx, tx, run)) !== false) tx.put(runs, id, run);
    return run;
  });
}
