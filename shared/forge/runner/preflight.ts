import { omit, pick, valueAt, type Mapping } from '../../core/values.ts';
import { repositoryNamed } from '../../platform/github/write-repository.ts';
import { Pause } from '../../platform/jobs/job.ts';
import { forgeLimits } from '../../platform/limits/forge.ts';
import type { WriteTarget } from '../actions/action.ts';
import { demandWriteAccess, githubOf, noSuchRepository, repositoryName } from '../actions/write-access.ts';
import type { Step } from '../mold.ts';
import type { StepResult } from '../runs/record.ts';
import { textOf } from '../template/functions.pure.ts';
import { namespaceOf, pathsReadBy } from '../templates.ts';
import type { Execution } from './execution.ts';
import { Resolver } from './resolver.ts';
import { inputsFor } from './step-values.ts';

export interface Refusal {
  step: Step;
  message: string;
}

/** What is certain about a run before its first step: its inputs, and the outputs that follow from them. */
class Forecast {
  readonly resolver: Resolver;
  private readonly results = new Map<string, StepResult>();

  constructor(private readonly execution: Execution) {
    const { ctx, mold, run, trusted } = execution;
    this.resolver = new Resolver(ctx, mold, () => run, this.results, trusted);
  }

  knows(step: Step, templates: Mapping): boolean {
    return pathsReadBy(templates, this.resolver.names, step).every(([root, id = '', word = '', ...keys]) => {
      const namespace = namespaceOf(root);
      if (namespace !== 'steps') return namespace !== 'outputs' && namespace !== 'secrets';
      const isOneOutput = word.startsWith('output') && keys.length > 0;
      return isOneOutput && valueAt(this.results.get(id)?.output, keys) !== undefined;
    });
  }

  /** The step's inputs of these names, once for each time that it will run. None if they are not certain. */
  private inputsOf(step: Step, names: string[]): Mapping[] {
    const { resolver } = this;
    const inputs = pick(step.inputs, names);
    if (!this.knows(step, { inputs, for_each: step.for_each })) return [];
    return resolver
      .itemsOf(step)
      .filter((item) => resolver.holds(step, item))
      .map((item) => resolver.resolve({ inputs }, step, { item }).inputs as Mapping);
  }

  targetsOf(step: Step): WriteTarget[] {
    const action = this.execution.actionOf(step);
    if (!action.target) return [];
    return this.inputsOf(step, ['owner', 'repo']).flatMap(
      ({ owner, repo }) => action.target?.({ owner: textOf(owner), repo: textOf(repo) }) ?? [],
    );
  }

  async foresee(step: Step): Promise<void> {
    const action = this.execution.actionOf(step);
    const { foresight } = action;
    if (!foresight) return;
    for (const inputs of this.inputsOf(step, foresight.needs)) {
      const output = await foresight.check(inputsFor(action, inputs), this.execution.ctx);
      if (step.for_each === undefined)
        this.results.set(step.id, { output: omit(output, Object.keys(step.outputs ?? {})) });
    }
  }
}

/**
 * Finds, before the first step, a write that would be refused later, so that the run is not left half done.
 * Each write is checked again when it is made, which covers those that depend on what a step finds out.
 */
export async function preflight(execution: Execution): Promise<Refusal | undefined> {
  const { ctx, mold, mayWriteAnywhere } = execution;
  const forecast = new Forecast(execution);
  const call = { ctx, mayWriteAnywhere, signal: AbortSignal.timeout(forgeLimits.stepTimeoutMs) };
  const checked = new Set<string>();
  const mayBeSkipped = new Set<string>();
  let mayBeCreated = false;

  async function check(target: WriteTarget): Promise<void> {
    const name = repositoryName(ctx, target);
    const key = `${name.owner}/${name.repo} ${target.need}`;
    if (checked.has(key)) return;
    const github = await githubOf(call, name.owner);
    const repository = await repositoryNamed(github, name);
    if (repository) await demandWriteAccess(call, github, repository, target.need);
    else if (!mayBeCreated) throw noSuchRepository(name);
    checked.add(key);
  }

  for (const step of mold.steps) {
    try {
      const isCertain =
        !step.depends_on?.some((id) => mayBeSkipped.has(id)) &&
        forecast.knows(step, { condition: step.condition });
      if (!isCertain || step.for_each !== undefined || !forecast.resolver.holds(step))
        mayBeSkipped.add(step.id);
      if (isCertain && !step.continue_on_error) {
        for (const target of forecast.targetsOf(step)) await check(target);
        await forecast.foresee(step);
      }
      mayBeCreated ||= !execution.actionOf(step).target;
    } catch (error) {
      const failure = execution.explainFailure(error);
      if (error instanceof Pause || failure.kind !== 'final') throw error;
      return { step, message: failure.message };
    }
  }
  return undefined;
}
