import type { Resource, StepState } from '../../../schemas/forge-api.ts';
import { pick, unlessEmpty, type Mapping } from '../../core/values.ts';
import { isoNow } from '../../platform/clock.ts';
import { beforeDeadline } from '../../platform/deadline.ts';
import { sameValue } from '../../platform/digest.ts';
import { messageOf } from '../../platform/errors.ts';
import { Pause } from '../../platform/jobs/job.ts';
import { forgeLimits } from '../../platform/limits/forge.ts';
import { SECOND } from '../../platform/limits/units.ts';
import { StepFailure, type Action, type ActionCall, type ActionResult } from '../actions/action.ts';
import type { Step } from '../mold.ts';
import { shortened, type RunChange, type StepResult } from '../runs/record.ts';
import { Superseded, type Execution } from './execution.ts';
import { asStepFailure, retryDelay } from './failure.ts';
import { hasPlaceholder } from './resolver.ts';
import { inputsFor, shownOf, withinOutputLimit } from './step-values.ts';

const MOST_MESSAGES = 100;
const NOT_RESENT = 'The request may have taken effect, so it was not sent again.';

/** The store failed, which says nothing about the step. The job is tried again. */
class CheckpointLost extends Error {}

/** One attempt at the run's next step, or at the next item of its `for_each`. */
export class Attempt {
  private readonly index: number;
  private readonly earlier: StepResult;
  private readonly resources: Resource[] = [];
  private readonly messages: string[] = [];
  private shown: Pick<StepResult, 'inputs' | 'files'> = {};
  private isRepeatable = true;

  constructor(
    private readonly execution: Execution,
    private readonly step: Step,
    private readonly state: StepState,
  ) {
    this.index = execution.run.next_step;
    this.earlier = execution.results.get(step.id) ?? {};
  }

  async make(): Promise<void> {
    if (this.state.outcome_unknown) {
      this.isRepeatable = false;
      return this.fail(new StepFailure('The worker stopped before it had the answer', 'unknown'));
    }
    let conclude: () => Promise<void>;
    try {
      conclude = await this.work();
    } catch (error) {
      if (error instanceof Pause) await this.pause(error);
      if (error instanceof Pause || error instanceof Superseded || error instanceof CheckpointLost)
        throw error;
      conclude = () => this.fail(this.execution.explainFailure(error));
    }
    await conclude();
  }

  /** Does the work, and returns how to record it, so that a failure to record is not taken for the step's. */
  private async work(): Promise<() => Promise<void>> {
    const { step, execution } = this;
    const { resolver, run } = execution;
    const skipped = run.steps.find(({ id, status }) => status === 'skipped' && step.depends_on?.includes(id));
    if (skipped) return () => this.skip(`it depends on "${skipped.name}", which was skipped`);
    const isLoop = step.for_each !== undefined;
    if (!isLoop && !resolver.holds(step)) return () => this.skip('its condition is not met');
    const items = resolver.itemsOf(step).filter((item) => !isLoop || resolver.holds(step, item));
    if (items.length === 0) return () => this.skip('it has no item to work on');

    const done = this.earlier.items ?? [];
    const item = items[done.length];
    const output = await this.perform(execution.actionOf(step), item);
    const named = this.namedOutputs(item, output);
    const whole = withinOutputLimit({ ...output, ...named }, isLoop ? items.length : 1, (message) =>
      this.messages.push(message),
    );
    if (done.length + 1 < items.length) return () => this.nextItem([...done, whole]);
    const result = {
      output: isLoop ? { results: [...done, whole] } : whole,
      named: unlessEmpty(pick(whole, Object.keys(named))),
    };
    return () => this.succeed(result);
  }

  /** The work is done by now, so a failure here must not let a retry repeat a request unasked. */
  private namedOutputs(item: unknown, output: Mapping): Mapping {
    const { step, execution } = this;
    try {
      return execution.resolver.resolve({ outputs: step.outputs ?? {} }, step, { item, output })
        .outputs as Mapping;
    } catch (error) {
      throw this.isRepeatable ? error : new StepFailure(messageOf(error), 'unknown', { cause: error });
    }
  }

  private async perform(action: Action, item: unknown): Promise<Mapping> {
    const { step, execution } = this;
    const { dry_run } = execution.run;
    const resolve = (secrets?: Record<string, string>) =>
      execution.resolver.resolve({ inputs: step.inputs }, step, { item, secrets }).inputs as Mapping;
    const masked = resolve();
    this.shown = shownOf(masked, undefined);
    const secrets = action.receivesSecrets ? await execution.secretsOf(step, item) : undefined;
    const timeoutMs = step.timeout_ms ?? action.timeoutMs ?? forgeLimits.stepTimeoutMs;
    let result: ActionResult | undefined;
    if (dry_run) {
      await this.begin();
      result = await beforeDeadline(timeoutMs, (signal) =>
        this.preview(action, masked, this.callOf(item, signal)),
      );
    } else {
      const inputs = inputsFor(action, secrets ? resolve(secrets) : masked);
      this.isRepeatable = action.isRepeatable?.(inputs) ?? true;
      await this.begin();
      result = await beforeDeadline(timeoutMs, (signal) => action.run(inputs, this.callOf(item, signal)));
    }
    this.shown = shownOf(masked, result?.files, this.earlier.files);
    return execution.redact(result?.output ?? {});
  }

  private async preview(
    action: Action,
    masked: Mapping,
    call: ActionCall,
  ): Promise<ActionResult | undefined> {
    try {
      const inputs = inputsFor(action, masked);
      return await action.preview?.(inputs, call);
    } catch (error) {
      if (error instanceof Pause || !hasPlaceholder(masked)) throw error;
      call.log(
        `This could not be checked without the output of earlier steps: ${asStepFailure(error).message}`,
      );
      return undefined;
    }
  }

  private callOf(item: unknown, signal: AbortSignal): ActionCall {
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
      made: (resource) => void this.resources.push(resource),
      log: (message) => void this.messages.push(message),
      redact: execution.redact,
      renderSkeleton: execution.resolver.skeletonRenderer(step, item),
    };
  }

  /** A request that cannot be repeated is marked first, so that a worker that dies leaves the doubt behind. */
  private begin(): Promise<void> {
    return this.record((state, change) => {
      if (state.status !== 'running') change.event('step.started', `"${state.name}" started`, state.id);
      state.started_at ??= isoNow(change.ctx.clock);
      Object.assign(state, {
        status: 'running',
        retry_at: undefined,
        outcome_unknown: !this.isRepeatable || undefined,
      });
    });
  }

  private pause({ message }: Pause): Promise<void> {
    return this.record((state, change) => change.event('step.waiting', message, state.id));
  }

  private nextItem(items: Mapping[]): Promise<void> {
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

  private fail({ message, kind }: StepFailure): Promise<void> {
    const { step } = this;
    const isInDoubt = kind === 'unknown' && !this.isRepeatable;
    // Cut only afterwards, or the cut could leave half a secret that is no longer recognized.
    const error = shortened(this.execution.redact(isInDoubt ? `${NOT_RESENT} ${message}` : message));
    return this.record(
      (state, change) => {
        Object.assign(state, {
          attempts: state.attempts + 1,
          error,
          outcome_unknown: isInDoubt || undefined,
        });
        const delay = kind === 'final' || isInDoubt ? undefined : retryDelay(step, state.attempts);
        if (delay !== undefined) {
          state.retry_at = new Date(change.ctx.clock.now() + delay).toISOString();
          return change.event(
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

  /** Every checkpoint also keeps what the action has said and made so far. */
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
      for (const message of messages.slice(0, MOST_MESSAGES)) change.event('log', message, step.id);
      for (const resource of resources) {
        const isListed = run.resources.some((listed) => sameValue(listed, resource));
        if (!isListed && run.resources.length < forgeLimits.listedResources) run.resources.push(resource);
      }
      const state = run.steps[this.index];
      if (state) edit(state, change);
    };
    await execution.commit(withReports, result && { stepId: step.id, result }).catch((error: unknown) => {
      throw error instanceof Superseded ? error : new CheckpointLost(messageOf(error), { cause: error });
    });
  }
}

function finish(change: RunChange, state: StepState, status: StepState['status'], message: string): void {
  Object.assign(state, { status, finished_at: isoNow(change.ctx.clock) });
  change.event(`step.${status}`, message, state.id);
}
