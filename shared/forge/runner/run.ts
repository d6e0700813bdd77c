import { isList, valueAt, type Mapping } from '../../core/values.ts';
import type { Context } from '../../platform/context.ts';
import { enqueueAlone } from '../../platform/jobs/enqueue.ts';
import { handleJob, Pause, type JobRun } from '../../platform/jobs/job.ts';
import { isHttpUrl } from '../../platform/validation.ts';
import { StepFailure } from '../actions/action.ts';
import { runMoldJob } from '../runs/jobs.ts';
import { changeRun, isRollingBack, MOLD_OUTPUTS, shortened } from '../runs/record.ts';
import { hasEnded } from '../status.pure.ts';
import { textOf } from '../template/functions.pure.ts';
import { Superseded, takeRun, type Execution } from './execution.ts';
import { preflight } from './preflight.ts';
import { Attempt } from './step.ts';
import { withinOutputLimit } from './step-values.ts';

async function refuseEarly(execution: Execution): Promise<void> {
  const refusal = await preflight(execution);
  if (!refusal) return;
  await execution.commit((change) => {
    const state = change.run.steps.find(({ id }) => id === refusal.step.id);
    if (state) Object.assign(state, { status: 'failed', error: shortened(refusal.message) });
    change.end('failed', `Nothing was done, because "${refusal.step.name}" would fail: ${refusal.message}`);
  });
}

/** Every step has done its work by now, so a link or an output that cannot be made fails nothing. */
function resultsOf({ resolver, mold }: Execution, report: (message: string) => void) {
  try {
    const { links, outputs } = resolver.resolve({ links: mold.links, outputs: mold.outputs ?? {} });
    const texts = (isList(links) ? links : []).map((link) => ({
      title: shortened(textOf(valueAt(link, ['title']))),
      url: textOf(valueAt(link, ['url'])),
    }));
    const usable = texts.filter(({ url }) => isHttpUrl(url) && url === shortened(url));
    return { links: usable, output: withinOutputLimit(outputs as Mapping, 1, report) };
  } catch (error) {
    if (!(error instanceof StepFailure)) throw error;
    report(`The links and outputs could not be made. ${error.message}`);
    return { links: [], output: {} };
  }
}

function conclude(execution: Execution): Promise<void> {
  if (isRollingBack(execution.run))
    return execution.commit((change) => change.end('cancelled', 'The run was rolled back'));
  const messages: string[] = [];
  const { links, output } = resultsOf(execution, (message) => messages.push(message));
  return execution.commit(
    (change) => {
      const { run } = change;
      for (const message of messages) change.event('log', message);
      run.links = run.dry_run ? [] : links;
      change.end(
        'succeeded',
        run.dry_run ? 'The dry run ended, and nothing was changed' : 'The run succeeded',
      );
    },
    { stepId: MOLD_OUTPUTS, result: { output } },
  );
}

async function advance(ctx: Context, execution: Execution, job: JobRun<{ run_id: string }>): Promise<void> {
  // A retried first step is pending again, but may have made the repository that a preflight would refuse.
  const isUntouched = execution.run.steps.every(
    ({ status, started_at }) => status === 'pending' && !started_at,
  );
  if (isUntouched && !execution.run.cancel_requested) await refuseEarly(execution);
  while (!hasEnded(execution.run)) {
    const { id, steps, next_step, cancel_requested } = execution.run;
    const [step, state] = [execution.stepAt(next_step), steps[next_step]];
    if (!step || !state) return conclude(execution);
    if (cancel_requested)
      return execution.commit((change) => change.end('cancelled', 'The run was cancelled'));
    const retryAt = Date.parse(state.retry_at ?? '');
    if (retryAt > ctx.clock.now()) throw new Pause(retryAt, 'A step waits for its next attempt');
    if (job.isOutOfTime()) throw new Pause();
    await new Attempt(execution, step, state).make();
    // A job has only so many attempts. One that has come back to life and got on starts afresh with all of them.
    if (job.attempt > 1) return void (await enqueueAlone(ctx, runMoldJob, { run_id: id }, { key: id }));
  }
}

export const runMoldHandler = handleJob({
  job: runMoldJob,
  async run(ctx, job) {
    const execution = await takeRun(ctx, job.payload.run_id);
    try {
      if (execution) await advance(ctx, execution, job);
    } catch (error) {
      if (!(error instanceof Superseded)) throw error;
    }
  },
  async onFailed(ctx, { run_id }, error) {
    await changeRun(
      ctx,
      run_id,
      (change) => !hasEnded(change.run) && change.end('failed', `The run could not go on: ${error}`),
    );
  },
});
