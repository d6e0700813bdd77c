import type { Run, RunVerb } from '../../schemas/forge-api.ts';
import type { Context } from '../platform/context.ts';
import { PorticoError } from '../platform/errors.ts';
import type { UserDeactivation } from './internal/runs/jobs.ts';
import { changeRun, loadRun, runMolds, runs, toPendingStep, type RunChange } from './internal/runs/record.ts';
import { requireRequester } from './internal/runs/requester.ts';
import { RunRights } from './internal/runs/rights.ts';
import { hasEnded } from './status.pure.ts';
import { getPrincipalId } from './trust.ts';
import { loadRunView } from './view-run.ts';

async function controlRun(
  ctx: Context,
  id: string,
  verb: RunVerb,
  edit: (change: RunChange) => void,
): Promise<Run> {
  const rights = new RunRights(ctx.actor);
  const found = await loadRun(ctx.store, id);
  const isOwn = found.requested_by.id === getPrincipalId(ctx.actor);
  rights.require(verb, found);
  if (verb !== 'cancel' && !isOwn) await requireRequester(ctx, found);
  const changed = await changeRun(ctx, id, (change) => {
    rights.require(verb, change.run);
    // Whoever carries on with their own run does so with the login or key that they use now.
    if (verb !== 'cancel' && isOwn) change.run.requester = ctx.actor;
    edit(change);
  });
  return loadRunView(ctx, changed);
}

/** A step that is under way is left to finish, so that what it makes is known. */
function stop(change: RunChange, ended: string, stopping: string): void {
  if (change.run.status !== 'running') return change.end('cancelled', ended);
  change.run.cancel_requested = true;
  change.addEvent('run.cancel_requested', stopping);
  change.audit('cancel_requested');
  change.wakeWorker();
}

export const cancelRun = (ctx: Context, id: string): Promise<Run> =>
  controlRun(ctx, id, 'cancel', (change) => {
    const { name } = ctx.actor;
    stop(change, `${name} cancelled the run`, `${name} asked the run to stop after this step`);
  });

export async function cancelUserRuns(ctx: Context, { user_id, at }: UserDeactivation): Promise<void> {
  const reason = 'Its requester was deactivated, so the run';
  // In the order of a run's statuses, so that a run that advances between two queries is not missed.
  for (const status of ['pending_approval', 'queued', 'running']) {
    const selection = { equal: { status, requester: user_id }, to: at };
    for (const { id } of await ctx.store.list(runs, 'recent', selection)) {
      await changeRun(ctx, id, (change) => {
        if (hasEnded(change.run) || change.run.cancel_requested) return false;
        return stop(change, `${reason} was cancelled`, `${reason} stops after this step`);
      });
    }
  }
}

/** Carries on from the step that failed. Those before it are not repeated. */
export const retryRun = (ctx: Context, id: string, { resend = false }: { resend?: boolean }): Promise<Run> =>
  controlRun(ctx, id, 'retry', (change) => {
    const { steps, next_step } = change.run;
    for (const step of steps.slice(next_step)) {
      if (step.outcome_unknown && !resend) {
        const message = `The request of "${step.name}" may have taken effect. Check, then retry with resend: true to send it again.`;
        throw new PorticoError(409, 'OUTCOME_UNKNOWN', message);
      }
      Object.assign(step, {
        status: 'pending',
        attempts: 0,
        error: undefined,
        outcome_unknown: undefined,
        finished_at: undefined,
      });
    }
    change.addEvent(
      'run.retried',
      `${ctx.actor.name} retried the run${resend ? ', and chose to send its request again' : ''}`,
    );
    change.queue();
    change.audit('retried', { resend });
  });

/** Runs the mold's rollback steps. They often delete things, so it is a person who decides. */
export async function rollBackRun(ctx: Context, id: string): Promise<Run> {
  const undoing = (await ctx.store.get(runMolds, id))?.mold.rollback ?? [];
  return controlRun(ctx, id, 'rollback', (change) => {
    const { run } = change;
    for (const step of run.steps) if (step.status === 'pending') step.status = 'skipped';
    run.next_step = run.steps.length;
    run.steps.push(...undoing.map((step) => ({ ...toPendingStep(step), rollback: true })));
    change.addEvent('run.rollback_requested', `${ctx.actor.name} asked for the run to be rolled back`);
    change.queue();
    change.audit('rollback_requested');
  });
}
