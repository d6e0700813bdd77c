import { getValueAt, omit, pick, type Mapping } from '../../../core/values.ts';
import { fetchByCurrentName } from '../../../platform/github/write-repository.ts';
import { JobPauseError } from '../../../platform/jobs/job.ts';
import { forgeLimits } from '../../../platform/limits/forge.ts';
import type { WriteTarget } from '../../action.ts';
import type { MoldStep } from '../../mold.ts';
import { toText } from '../../template-functions.pure.ts';
import { findNamespace, listPathsRead } from '../../templates.ts';
import { connectForStep, noSuchRepository, parseTargetName, requireWriteAccess } from '../../write-access.ts';
import type { StepResult } from '../runs/record.ts';
import type { RunExecution } from './execution.ts';
import { TemplateResolver } from './resolver.ts';
import { parseInputs } from './step-values.ts';

export interface PreflightRefusal {
  step: MoldStep;
  message: string;
}

/** What is certain about a run before its first step: its inputs, and the outputs that follow from them. */
class PreflightResult {
  readonly resolver: TemplateResolver;
  private readonly results = new Map<string, StepResult>();

  constructor(private readonly execution: RunExecution) {
    const { ctx, mold, run, trusted } = execution;
    this.resolver = new TemplateResolver(ctx, mold, () => run, this.results, trusted);
  }

  isKnown(step: MoldStep, templates: Mapping): boolean {
    return listPathsRead(templates, this.resolver.names, step).every(
      ([root, id = '', word = '', ...keys]) => {
        const namespace = findNamespace(root);
        if (namespace !== 'steps') return namespace !== 'outputs' && namespace !== 'secrets';
        const isOneOutput = word.startsWith('output') && keys.length > 0;
        return isOneOutput && getValueAt(this.results.get(id)?.output, keys) !== undefined;
      },
    );
  }

  /** The step's inputs of these names, once for each time that it will run. None if they are not certain. */
  private resolveInputs(step: MoldStep, names: string[]): Mapping[] {
    const { resolver } = this;
    const inputs = pick(step.inputs, names);
    if (!this.isKnown(step, { inputs, for_each: step.for_each })) return [];
    return resolver
      .listItems(step)
      .filter((item) => resolver.meetsCondition(step, item))
      .map((item) => resolver.resolve({ inputs }, step, { item }).inputs as Mapping);
  }

  listTargets(step: MoldStep): WriteTarget[] {
    const action = this.execution.requireAction(step);
    if (!action.target) return [];
    return this.resolveInputs(step, ['owner', 'repo']).flatMap(
      ({ owner, repo }) => action.target?.({ owner: toText(owner), repo: toText(repo) }) ?? [],
    );
  }

  async checkStep(step: MoldStep): Promise<void> {
    const action = this.execution.requireAction(step);
    const { preflight } = action;
    if (!preflight) return;
    for (const inputs of this.resolveInputs(step, preflight.needs)) {
      const output = await preflight.check(parseInputs(action, inputs), this.execution.ctx);
      if (step.for_each === undefined)
        this.results.set(step.id, { output: omit(output, Object.keys(step.outputs ?? {})) });
    }
  }
}

/**
 * Finds, before the first step, a write that would be refused later, so that the run is not left half done.
 * Each write is checked again when it is made, which covers those that depend on what a step finds out.
 */
export async function preflight(execution: RunExecution): Promise<PreflightRefusal | undefined> {
  const { ctx, mold, mayWriteAnywhere } = execution;
  const known = new PreflightResult(execution);
  const call = { ctx, mayWriteAnywhere, signal: AbortSignal.timeout(forgeLimits.stepTimeoutMs) };
  const checked = new Set<string>();
  const mayBeSkipped = new Set<string>();
  let mayBeCreated = false;

  async function check(target: WriteTarget): Promise<void> {
    const name = parseTargetName(ctx, target);
    const key = `${name.owner}/${name.repo} ${target.need}`;
    if (checked.has(key)) return;
    const github = await connectForStep(call, name.owner);
    const repository = await fetchByCurrentName(github, name);
    if (repository) await requireWriteAccess(call, github, repository, target.need);
    else if (!mayBeCreated) throw noSuchRepository(name);
    checked.add(key);
  }

  for (const step of mold.steps) {
    try {
      const isCertain =
        !step.depends_on?.some((id) => mayBeSkipped.has(id)) &&
        known.isKnown(step, { condition: step.condition });
      if (!isCertain || step.for_each !== undefined || !known.resolver.meetsCondition(step))
        mayBeSkipped.add(step.id);
      if (isCertain && !step.continue_on_error) {
        for (const target of known.listTargets(step)) await check(target);
        await known.checkStep(step);
      }
      mayBeCreated ||= !execution.requireAction(step).target;
    } catch (error) {
      const failure = execution.explainFailure(error);
      if (error instanceof JobPauseError || failure.kind !== 'final') throw error;
      return { step, message: failure.message };
    }
  }
  return undefined;
}
