import { getValueAt, isList, type Mapping } from '../../../core/values.ts';
import type { Context } from '../../../platform/context.ts';
import { enqueueAlone } from '../../../platform/jobs/enqueue.ts';
import { defineJobHandler, JobPauseError, type JobRun } from '../../../platform/jobs/job.ts';
import { isHttpUrl } from '../../../platform/validation.ts';
import { StepError } from '../../action.ts';
import { hasEnded } from '../../status.pure.ts';
import { toText } from '../../template-functions.pure.ts';
import { runMoldJob } from '../runs/jobs.ts';
import { changeRun, isRollingBack, MOLD_OUTPUTS, truncateMessage } from '../runs/record.ts';
import { claimRun, SupersededError, type RunExecution } from './execution.ts';
import { preflight } from './preflight.ts';
import { StepAttempt } from './step.ts';
import { trimOutput } from './step-values.ts';

async function runPreflight(execution: RunExecution): Promise<void> {
  const refusal = await preflight(execution);
  if (!refusal) return;
  await execution.commit((change) => {
    const state = change.run.steps.find(({ id }) => id === refusal.step.id);
    if (state) Object.assign(state, { status: 'failed', error: truncateMessage(refusal.message) });
    change.end('failed', `Nothing was done, because "${refusal.step.name}" would fail: ${refusal.message}`);
  });
}

/** Every step has done its work by now, so a link or an output that cannot be made fails nothing. */
function resolveResults({ resolver, mold }: RunExecution, report: (message: string) => void) {
  try {
    const { links, outputs } = resolver.resolve({ links: mold.links, outputs: mold.outputs ?? {} });
    const texts = (isList(links) ? links : []).map((link) => ({
      title: truncateMessage(toText(getValueAt(link, ['title']))),
      url: toText(getValueAt(link, ['url'])),
    }));
    const usable = texts.filter(({ url }) => isHttpUrl(url) && url === truncateMessage(url));
    return { links: usable, output: trimOutput(outputs as Mapping, 1, report) };
  } catch (error) {
    if (!(error instanceof StepError)) throw error;
    report(`The links and outputs could not be made. ${error.message}`);
    return { links: [], output: {} };
  }
}

function finishRun(execution: RunExecution): Promise<void> {
  if (isRollingBack(execution.run))
    return execution.commit((change) => change.end('cancelled', 'The run was rolled back'));
  const messages: string[] = [];
  const { links, output } = resolveResults(execution, (message) => messages.push(message));
  return execution.commit(
    (change) => {
      const { run } = change;
      for (const message of messages) change.addEvent('log', message);
      run.links = run.dry_run ? [] : links;
      change.end(
        'succeeded',
        run.dry_run ? 'The dry run ended, and nothing was changed' : 'The run succeeded',
      );
    },
    { stepId: MOLD_OUTPUTS, result: { output } },
  );
}

async function advance(
  ctx: Context,
  execution: RunExecution,
  job: JobRun<{ run_id: string }>,
): Promise<void> {
  // A retried first step is pending again, but may have made the repository that a preflight would refuse.
  const isUntouched = execution.run.steps.every(
    ({ status, started_at }) => status === 'pending' && !started_at,
  );
  if (isUntouched && !execution.run.cancel_requested) await runPreflight(execution);
  while (!hasEnded(execution.run)) {
    const { id, steps, next_step, cancel_requested } = execution.run;
    const [step, state] = [execution.findStep(next_step), steps[next_step]];
    if (!step || !state) return finishRun(execution);
    if (cancel_requested)
      return execution.commit((change) => change.end('cancelled', 'The run was cancelled'));
    const retryAt = Date.parse(state.retry_at ?? '');
    if (retryAt > ctx.clock.now()) throw new JobPauseError(retryAt, 'A step waits for its next attempt');
    if (job.isOutOfTime()) throw new JobPauseError();
    await new StepAttempt(execution, step, state).run();
    // A job's attempts are limited, so a retried job that made progress hands over to a new one.
    if (job.attempt > 1) return void (await enqueueAlone(ctx, runMoldJob, { run_id: id }, { key: id }));
  }
}

export const runMoldHandler = defineJobHandler({
  job: runMoldJob,
  async run(ctx, job) {
    const execution = await claimRun(ctx, job.payload.run_id);
    try {
      if (execution) await advance(ctx, execution, job);
    } catch (error) {
      if (!(error instanceof SupersededError)) throw error;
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
