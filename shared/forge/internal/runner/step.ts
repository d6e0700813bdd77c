import type { RunResource, StepState } from '../../../../schemas/forge-api.ts';
import { dropIfEmpty, pick, type Mapping } from '../../../core/values.ts';
import { getIsoNow } from '../../../platform/clock.ts';
import { withDeadline } from '../../../platform/deadline.ts';
import { isSameValue } from '../../../platform/digest.ts';
import { getErrorMessage } from '../../../platform/errors.ts';
import { JobPauseError } from '../../../platform/jobs/job.ts';
import { forgeLimits } from '../../../platform/limits/forge.ts';
import { SECOND } from '../../../platform/limits/units.ts';
import { StepError, type ActionCall, type MoldAction, type MoldActionResult } from '../../action.ts';
import type { MoldStep } from '../../mold.ts';
import { truncateMessage, type RunChange, type RunRecord, type StepResult } from '../runs/record.ts';
import { SupersededError, type RunExecution } from './execution.ts';
import { getRetryDelay, mayBeLag, toStepError } from './failure.ts';
import { hasPlaceholder } from './resolver.ts';
import { parseInputs, toShownValues, trimOutput } from './step-values.ts';

const MAX_MESSAGES = 100;
const LAG_POLL_MS = 3 * SECOND;
/** A branch that stays behind for longer was really reset. */
const REF_LAG_MS = 30 * SECOND;
const NOT_RESENT = 'The request may have taken effect, so it was not sent again.';

/** Saving a checkpoint failed. The step is not to blame, so the job is retried. */
class CheckpointError extends Error {}

/** One attempt at the run's next step, or at the next item of its `for_each`. */
export class StepAttempt {
  private readonly index: number;
  private readonly earlier: StepResult;
  private readonly resources: RunResource[] = [];
  private readonly messages: string[] = [];
  private shown: Pick<StepResult, 'inputs' | 'files'> = {};
  private isRepeatable = true;
  private lagsUntil: number | undefined;
  private commits: RunRecord['recent_commits'];

  constructor(
    private readonly execution: RunExecution,
    private readonly step: MoldStep,
    private readonly state: StepState,
  ) {
    this.index = execution.run.next_step;
    this.lagsUntil = execution.run.lags_until;
    this.commits = execution.run.recent_commits;
    this.earlier = execution.results.get(step.id) ?? {};
  }

  async run(): Promise<void> {
    if (this.state.outcome_unknown) {
      this.isRepeatable = false;
      return this.fail(new StepError('The worker stopped before it had the answer', 'unknown'));
    }
    let conclude: () => Promise<void>;
    try {
      conclude = await this.work();
    } catch (thrown) {
      const error = this.allowForLag(thrown);
      if (error instanceof JobPauseError) await this.pause(error);
      if (
        error instanceof JobPauseError ||
        error instanceof SupersededError ||
        error instanceof CheckpointError
      )
        throw error;
      conclude = () => this.fail(this.execution.explainFailure(error));
    }
    await conclude();
  }

  private get mayLag(): boolean {
    return this.execution.ctx.clock.now() < (this.lagsUntil ?? 0);
  }

  private get recentCommits() {
    return (this.commits ?? []).filter(({ until }) => this.execution.ctx.clock.now() < until);
  }

  /** Waiting for the run's own repository costs no attempt. Any other is tried again only if the mold says so. */
  private allowForLag(error: unknown): unknown {
    if (!this.isRepeatable || !mayBeLag(error)) return error;
    const until = this.execution.ctx.clock.now() + LAG_POLL_MS;
    if (this.mayLag) return new JobPauseError(until, 'GitHub may still be creating the repository');
    return this.step.retry ? new StepError(getErrorMessage(error), 'transient', { cause: error }) : error;
  }

  /** Does the work, and returns how to record it, so that a failure to record is not taken for the step's. */
  private async work(): Promise<() => Promise<void>> {
    const { step, execution } = this;
    const { resolver, run } = execution;
    const skipped = run.steps.find(({ id, status }) => status === 'skipped' && step.depends_on?.includes(id));
    if (skipped) return () => this.skip(`it depends on "${skipped.name}", which was skipped`);
    const isLoop = step.for_each !== undefined;
    if (!isLoop && !resolver.meetsCondition(step)) return () => this.skip('its condition is not met');
    const items = resolver.listItems(step).filter((item) => !isLoop || resolver.meetsCondition(step, item));
    if (items.length === 0) return () => this.skip('it has no item to work on');

    const done = this.earlier.items ?? [];
    const item = items[done.length];
    const output = await this.perform(execution.requireAction(step), item);
    const named = this.resolveOutputs(item, output);
    const whole = trimOutput({ ...output, ...named }, isLoop ? items.length : 1, (message) =>
      this.messages.push(message),
    );
    if (done.length + 1 < items.length) return () => this.recordItems([...done, whole]);
    const result = {
      output: isLoop ? { results: [...done, whole] } : whole,
      named: dropIfEmpty(pick(whole, Object.keys(named))),
    };
    return () => this.succeed(result);
  }

  /** The action has already run, so an error here must not cause a non-repeatable request to be resent. */
  private resolveOutputs(item: unknown, output: Mapping): Mapping {
    const { step, execution } = this;
    try {
      return execution.resolver.resolve({ outputs: step.outputs ?? {} }, step, { item, output })
        .outputs as Mapping;
    } catch (error) {
      throw this.isRepeatable ? error : new StepError(getErrorMessage(error), 'unknown', { cause: error });
    }
  }

  private async perform(action: MoldAction, item: unknown): Promise<Mapping> {
    const { step, execution } = this;
    const { dry_run } = execution.run;
    const resolve = (secrets?: Record<string, string>) =>
      execution.resolver.resolve({ inputs: step.inputs }, step, { item, secrets }).inputs as Mapping;
    const masked = resolve();
    this.shown = toShownValues(masked, undefined);
    const secrets = action.receivesSecrets ? await execution.loadSecrets(step, item) : undefined;
    const timeoutMs = step.timeout_ms ?? action.timeoutMs ?? forgeLimits.stepTimeoutMs;
    let result: MoldActionResult | undefined;
    if (dry_run) {
      await this.begin();
      result = await withDeadline(timeoutMs, (signal) =>
        this.preview(action, masked, this.createCall(item, signal)),
      );
    } else {
      const inputs = parseInputs(action, secrets ? resolve(secrets) : masked);
      this.isRepeatable = action.isRepeatable?.(inputs) ?? true;
      await this.begin();
      result = await withDeadline(timeoutMs, (signal) => action.run(inputs, this.createCall(item, signal)));
    }
    this.shown = toShownValues(masked, result?.files, this.earlier.files);
    return execution.redact(result?.output ?? {});
  }

  private async preview(
    action: MoldAction,
    masked: Mapping,
    call: ActionCall,
  ): Promise<MoldActionResult | undefined> {
    try {
      const inputs = parseInputs(action, masked);
      return await action.preview?.(inputs, call);
    } catch (error) {
      if (error instanceof JobPauseError || !hasPlaceholder(masked)) throw error;
      call.log(
        `This could not be checked without the output of earlier steps: ${toStepError(error).message}`,
      );
      return undefined;
    }
  }

  private createCall(item: unknown, signal: AbortSignal): ActionCall {
    const { execution, step } = this;
    return {
      ctx: execution.ctx,
      runId: execution.run.id,
      source: execution.run.source,
      mayWriteAnywhere: execution.mayWriteAnywhere,
      signal,
      memo: this.earlier.memo,
      save: async (memo) => {
        signal.throwIfAborted();
        this.earlier.memo = memo;
        await this.record(() => undefined, this.earlier);
      },
      mayLag: () => this.mayLag,
      expectLag: () => {
        this.lagsUntil = execution.ctx.clock.now() + forgeLimits.newRepositoryLagMs;
      },
      findRecentCommit: (key) => this.recentCommits.find((each) => each.key === key)?.sha,
      noteCommit: (key, sha) => {
        const others = this.recentCommits.filter((each) => each.key !== key);
        this.commits = [...others, { key, sha, until: execution.ctx.clock.now() + REF_LAG_MS }];
      },
      addResource: (resource) => void this.resources.push(resource),
      log: (message) => void this.messages.push(message),
      redact: execution.redact,
      renderSkeleton: execution.resolver.createSkeletonRenderer(step, item),
    };
  }

  /** Marks a non-repeatable request `outcome_unknown` first, so that it is not resent if the worker dies. */
  private begin(): Promise<void> {
    return this.record((state, change) => {
      if (state.status !== 'running') change.addEvent('step.started', `"${state.name}" started`, state.id);
      state.started_at ??= getIsoNow(change.ctx.clock);
      Object.assign(state, {
        status: 'running',
        retry_at: undefined,
        outcome_unknown: !this.isRepeatable || undefined,
      });
    });
  }

  private pause({ message }: JobPauseError): Promise<void> {
    return this.record((state, change) => change.addEvent('step.waiting', message, state.id));
  }

  private recordItems(items: Mapping[]): Promise<void> {
    const reset = { attempts: 0, error: undefined, outcome_unknown: undefined };
    return this.record((state) => Object.assign(state, reset), { ...this.shown, items });
  }

  private skip(reason: string): Promise<void> {
    return this.record((state, change) => {
      finish(change, state, 'skipped', `"${state.name}" was skipped: ${reason}`);
      change.run.next_step++;
    });
  }

  private succeed(result: StepResult): Promise<void> {
    return this.record(
      (state, change) => {
        Object.assign(state, { attempts: state.attempts + 1, error: undefined, outcome_unknown: undefined });
        finish(
          change,
          state,
          'succeeded',
          `"${state.name}" ${change.run.dry_run ? 'was checked' : 'succeeded'}`,
        );
        change.run.next_step++;
      },
      { ...this.shown, ...result },
    );
  }

  private fail({ message, kind }: StepError): Promise<void> {
    const { step } = this;
    const isInDoubt = kind === 'unknown' && !this.isRepeatable;
    // Redact before truncating, since half a secret would not be recognized.
    const error = truncateMessage(this.execution.redact(isInDoubt ? `${NOT_RESENT} ${message}` : message));
    return this.record(
      (state, change) => {
        Object.assign(state, {
          attempts: state.attempts + 1,
          error,
          outcome_unknown: isInDoubt || undefined,
        });
        const delay = kind === 'final' || isInDoubt ? undefined : getRetryDelay(step, state.attempts);
        if (delay !== undefined) {
          state.retry_at = new Date(change.ctx.clock.now() + delay).toISOString();
          return change.addEvent(
            'step.retrying',
            `"${state.name}" will be tried again in ${delay / SECOND}s: ${error}`,
            state.id,
          );
        }
        finish(change, state, 'failed', `"${state.name}" failed: ${error}`);
        if (step.continue_on_error) change.run.next_step++;
        else change.end('failed', `"${state.name}" failed: ${error}`);
      },
      { ...this.earlier, inputs: this.shown.inputs ?? this.earlier.inputs },
    );
  }

  /** Every checkpoint also saves the action's log messages and resources so far. */
  private async record(
    edit: (state: StepState, change: RunChange) => unknown,
    result?: StepResult,
  ): Promise<void> {
    const { execution, step } = this;
    const [messages, resources] = execution.redact([
      this.messages.splice(0),
      this.resources.splice(0),
    ] as const);
    const withReports = (change: RunChange) => {
      const { run } = change;
      run.lags_until = this.lagsUntil;
      run.recent_commits = this.commits;
      for (const message of messages.slice(0, MAX_MESSAGES)) change.addEvent('log', message, step.id);
      for (const resource of resources) {
        const isListed = run.resources.some((listed) => isSameValue(listed, resource));
        if (!isListed && run.resources.length < forgeLimits.listedResources) run.resources.push(resource);
      }
      const state = run.steps[this.index];
      if (state) edit(state, change);
    };
    await execution.commit(withReports, result && { stepId: step.id, result }).catch((error: unknown) => {
      throw error instanceof SupersededError
        ? error
        : new CheckpointError(getErrorMessage(error), { cause: error });
    });
  }
}

function finish(change: RunChange, state: StepState, status: StepState['status'], message: string): void {
  Object.assign(state, { status, finished_at: getIsoNow(change.ctx.clock) });
  change.addEvent(`step.${status}`, message, state.id);
}
