import type { DecisionRequest, Run, RunApproval } from '../../schemas/forge-api.ts';
import { getIsoNow } from '../platform/clock.ts';
import type { Context } from '../platform/context.ts';
import { conflict } from '../platform/errors.ts';
import { enqueue } from '../platform/jobs/enqueue.ts';
import { autoApproveJob, notifyApproversJob } from './internal/runs/jobs.ts';
import { changeRun, loadRun, type RunChange } from './internal/runs/record.ts';
import { requireRequester } from './internal/runs/requester.ts';
import { loadRunRights, toParticipant } from './internal/runs/rights.ts';
import { describeApprovers } from './status.pure.ts';
import { loadRunView } from './view-run.ts';

/** Asks the approvers of the current step, or queues the run if there is none left. */
function proceed(change: RunChange, { steps, current_step }: RunApproval): void {
  const { ctx, tx, run } = change;
  const step = steps[current_step];
  if (!step) return change.queue();
  run.status = 'pending_approval';
  change.addEvent('approval.requested', `${step.name} awaits ${describeApprovers(step)}`);
  if (ctx.config.forge.approval_webhook)
    enqueue(ctx, tx, notifyApproversJob, { run_id: run.id, step: current_step });
}

export function beginApproval(change: RunChange, approval: RunApproval): void {
  const { ctx, tx, run } = change;
  proceed(change, approval);
  if (!approval.auto_approve_at) return;
  enqueue(
    ctx,
    tx,
    autoApproveJob,
    { run_id: run.id },
    { delayMs: Date.parse(approval.auto_approve_at) - ctx.clock.now() },
  );
}

export async function decideRun(
  ctx: Context,
  id: string,
  verb: 'approve' | 'reject',
  request: DecisionRequest,
): Promise<Run> {
  const found = await loadRun(ctx.store, id);
  const rights = await loadRunRights(ctx, [found]);
  rights.require(verb, found);
  if (verb === 'approve') await requireRequester(ctx, found);
  const decided = await changeRun(ctx, id, (change) => {
    const { approval } = change.run;
    rights.require(verb, change.run);
    const step = approval?.steps[approval.current_step];
    if (!approval || !step || (request.step ?? approval.current_step) !== approval.current_step) {
      throw conflict('That step has been decided, and the run now awaits another');
    }
    const decision = verb === 'approve' ? 'approved' : 'rejected';
    const comment = request.comment?.trim() || undefined;
    step.decisions.push({ by: toParticipant(ctx.actor), decision, comment, at: getIsoNow(ctx.clock) });
    const message = `${ctx.actor.name} ${decision} ${step.name}${comment ? `: ${comment}` : ''}`;
    if (verb === 'reject') return change.end('rejected', message, { step: step.name, comment });
    change.addEvent('approval.given', message);
    if (step.decisions.length >= step.required_count) {
      approval.current_step++;
      proceed(change, approval);
    }
    change.audit('approved', { step: step.name, comment });
  });
  return loadRunView(ctx, decided);
}

export async function autoApprove(ctx: Context, id: string): Promise<void> {
  await changeRun(ctx, id, (change) => {
    const { status, approval } = change.run;
    if (status !== 'pending_approval' || !approval) return false;
    Object.assign(approval, { auto_approved: true, current_step: approval.steps.length });
    change.addEvent('approval.timed_out', 'Approved automatically, because nobody objected in time');
    change.queue();
    change.audit('auto_approved');
    return true;
  });
}
