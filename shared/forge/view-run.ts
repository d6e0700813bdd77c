import type { Page, Paging } from '../../schemas/common.ts';
import type { Run, RunEvent, RunQuery, RunSummary } from '../../schemas/forge-api.ts';
import { can } from '../platform/actor.ts';
import type { Context } from '../platform/context.ts';
import { forbidden } from '../platform/errors.ts';
import { mapPage, toPage } from '../platform/paging.ts';
import {
  loadRun,
  MOLD_OUTPUTS,
  runEvents,
  runs,
  stepResults,
  toResultId,
  type RunRecord,
} from './internal/runs/record.ts';
import { loadRunRights } from './internal/runs/rights.ts';
import { hasEnded } from './status.pure.ts';
import { getPrincipalId } from './trust.ts';

function toSummary(run: RunRecord): RunSummary {
  const { id, status, mold_slug, mold_title, mold_version, source, action, inputs, dry_run } = run;
  const { requested_by, approval, error, created_at, finished_at, secret_files = [] } = run;
  const request = { mold_slug, mold_title, mold_version, source, action, inputs, dry_run, requested_by };
  return { id, status, ...request, secret_files, approval, error, created_at, finished_at };
}

/** Step results are read only once the run has ended, to keep polling an active run cheap. */
export async function loadRunView(ctx: Context, run: RunRecord): Promise<Run> {
  const ids = hasEnded(run) ? [MOLD_OUTPUTS, ...run.steps.map(({ id }) => id)] : [];
  const [rights, [ofMold, ...results]] = await Promise.all([
    loadRunRights(ctx, [run]),
    ctx.store.getMany(
      stepResults,
      ids.map((id) => toResultId(run.id, id)),
    ),
  ]);
  const steps = run.steps.map((step, index) => {
    const { inputs, files, output } = results[index] ?? {};
    return {
      ...step,
      inputs,
      files,
      output,
      outcome_unknown: step.status === 'failed' ? step.outcome_unknown : undefined,
    };
  });
  const { resources, links, cancel_requested, event_count } = run;
  const progress = { steps, resources, links, outputs: ofMold?.output ?? {}, cancel_requested, event_count };
  return { ...toSummary(run), ...progress, allowed: rights.listAllowed(run) };
}

async function loadVisibleRun(ctx: Context, id: string): Promise<RunRecord> {
  const run = await loadRun(ctx.store, id);
  if ((await loadRunRights(ctx, [run])).canSee(run)) return run;
  throw forbidden('A run is shown to whoever requested it, to its approvers and to platform engineers');
}

export const getRun = async (ctx: Context, id: string): Promise<Run> =>
  loadRunView(ctx, await loadVisibleRun(ctx, id));

export async function listRunEvents(
  ctx: Context,
  id: string,
  { offset, limit }: Paging,
): Promise<Page<RunEvent>> {
  const { event_count: total } = await loadVisibleRun(ctx, id);
  const selection = { equal: { run_id: id }, from: offset, to: total - 1, limit };
  const { items } = offset < total ? await ctx.store.query(runEvents, 'ofRun', selection) : { items: [] };
  return { data: items.map(({ event }) => event), pagination: { offset, limit, total } };
}

/** Newest first. */
export async function listRuns(
  ctx: Context,
  { status, mold_slug, mine, offset, limit }: RunQuery,
): Promise<Page<RunSummary>> {
  const requester = mine || !can(ctx.actor, 'template:manage') ? getPrincipalId(ctx.actor) : undefined;
  const equal = { status, mold_slug: mold_slug?.toLowerCase(), requester };
  const [{ items }, total] = await Promise.all([
    ctx.store.query(runs, 'recent', { equal, offset, limit }),
    ctx.store.count(runs, 'recent', { equal }),
  ]);
  return { data: items.map(toSummary), pagination: { offset, limit, total } };
}

/** The runs on which the caller can decide now, oldest first. */
export async function listApprovals(ctx: Context, paging: Paging): Promise<Page<RunSummary>> {
  const pending = await ctx.store.list(runs, 'recent', { equal: { status: 'pending_approval' } });
  const rights = await loadRunRights(ctx, pending);
  const mine = pending.filter((run) => !rights.findDenial('approve', run)).reverse();
  return mapPage(toPage(mine, paging), toSummary);
}
