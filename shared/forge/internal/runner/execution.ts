import { randomUUID } from 'node:crypto';
import { getOwn } from '../../../core/values.ts';
import { can, type Actor } from '../../../platform/actor.ts';
import type { Context } from '../../../platform/context.ts';
import { PorticoError } from '../../../platform/errors.ts';
import { StepError, WriteDeniedError, type MoldAction } from '../../action.ts';
import type { Mold, MoldStep } from '../../mold.ts';
import { createRedactor, type Redact } from '../../redact.ts';
import { isCommitStep } from '../../secret-destinations.ts';
import { listSecretsRead } from '../../templates.ts';
import { isTrusted, sandboxActor } from '../../trust.ts';
import { loadRegistry, type ActionRegistry } from '../actions/registry.ts';
import { collectNeeds } from '../needs.ts';
import {
  changeRun,
  getRunExpiry,
  runMolds,
  stepResults,
  toResultId,
  type RunChange,
  type RunRecord,
  type StepResult,
} from '../runs/record.ts';
import { describeLostAccess, loadRequester } from '../runs/requester.ts';
import { toStepError } from './failure.ts';
import { TemplateResolver } from './resolver.ts';

/** Another delivery has taken the run over, and this one must stop. */
export class SupersededError extends Error {}

/** One worker's hold on a run. */
export class RunExecution {
  /** Acts as the requester. */
  readonly ctx: Context;
  readonly resolver: TemplateResolver;
  /** A repository that has lost its trust since the request is sandboxed from then on. */
  readonly trusted: boolean;
  /** Knows every secret that this worker has read for the run. */
  redact: Redact = createRedactor([]);
  private readonly secrets = new Set<string>();

  constructor(
    private readonly system: Context,
    private readonly requester: Actor,
    public run: RunRecord,
    readonly mold: Mold,
    readonly results: Map<string, StepResult>,
    readonly registry: ActionRegistry,
  ) {
    this.trusted = run.trusted && isTrusted(system, run.source);
    this.ctx = { ...system, actor: this.trusted ? requester : sandboxActor(requester) };
    this.resolver = new TemplateResolver(this.ctx, mold, () => this.run, results, this.trusted);
  }

  /** An automatic approval does not count, because no person has reviewed the run. */
  get mayWriteAnywhere(): boolean {
    const { approval, dry_run } = this.run;
    const isApproved = dry_run ? this.mold.approval !== undefined : approval?.auto_approved === false;
    return can(this.ctx.actor, 'admin:write') || (this.trusted && isApproved);
  }

  /** A refusal that the requester would not have met outside the sandbox says how to leave it. */
  explainFailure(error: unknown): StepError {
    const failure = toStepError(error);
    const isCatalogs = error instanceof PorticoError && error.code === 'FORBIDDEN';
    const lacking = error instanceof WriteDeniedError ? 'admin:write' : isCatalogs && 'entity:manage';
    if (this.trusted || !lacking || !can(this.requester, lacking)) return failure;
    return new StepError(
      `${failure.message}. A sandboxed mold cannot use your rights over what others own. If you trust everyone who can push to its repository, add ${this.run.source?.repository} to forge.trusted_repositories.`,
    );
  }

  findStep(index: number): MoldStep | undefined {
    return index < this.run.steps.length
      ? [...this.mold.steps, ...(this.mold.rollback ?? [])][index]
      : undefined;
  }

  requireAction(step: MoldStep): MoldAction {
    const action = this.registry(step);
    if (!action) throw new StepError(`The ${step.format} ${step.uses} is no longer offered`);
    if (action.trustedOnly && !this.trusted) throw new StepError(`A sandboxed mold cannot use ${step.uses}`);
    return action;
  }

  /** The secrets that the step reads. All of the mold's are redacted: a response may echo another step's. */
  async loadSecrets(step: MoldStep, item: unknown): Promise<Record<string, string>> {
    const { secrets, config } = this.ctx;
    const findRef = (name: string) => (this.trusted ? getOwn(config.forge.secrets, name) : undefined);
    const refs = collectNeeds(this.mold).secrets.flatMap((name) => findRef(name) ?? []);
    const values = await Promise.all(refs.map((ref) => secrets.find(ref)));
    const entries: [string, string][] = [];
    for (const name of listSecretsRead(step, this.resolver.getNames(step, item))) {
      const ref = findRef(name);
      if (!ref) throw new StepError(`This mold may not read secrets.${name}`);
      const wasShown = this.run.secret_files?.some(
        ({ step_id, secret }) => step_id === step.id && secret === name,
      );
      if (isCommitStep(step) && !wasShown)
        throw new StepError(
          `The request did not show that secrets.${name} would be committed. Request the run again.`,
        );
      entries.push([name, await secrets.get(ref, `forge.secrets.${name}`)]);
    }
    for (const value of [...values, ...entries.map(([, each]) => each)]) if (value) this.secrets.add(value);
    this.redact = createRedactor([...this.secrets]);
    return Object.fromEntries(entries);
  }

  /** The checkpoint: the run, its events and a step's result, in one transaction. */
  async commit(
    edit: (change: RunChange) => void,
    saved?: { stepId: string; result: StepResult },
  ): Promise<void> {
    const { id, worker } = this.run;
    const checkpoint = randomUUID();
    this.run = await changeRun(this.system, id, (change) => {
      // A transaction whose answer was lost runs again, and must not move the run on twice.
      if (change.run.checkpoint === checkpoint) return false;
      if (change.run.worker !== worker) throw new SupersededError();
      change.run.checkpoint = checkpoint;
      edit(change);
      if (saved)
        change.tx.put(stepResults, toResultId(id, saved.stepId), {
          ...saved.result,
          expires_at: getRunExpiry(change.run),
        });
      return true;
    });
    if (saved) this.results.set(saved.stepId, saved.result);
  }
}

/** Claims a run for this worker, with its requester's current rights. Undefined if there is nothing to do. */
export async function claimRun(ctx: Context, id: string): Promise<RunExecution | undefined> {
  const [kept, registry] = await Promise.all([
    ctx.store.get(runMolds, id),
    loadRegistry(ctx, { fresh: true }),
  ]);
  if (!kept) return undefined;
  const worker = randomUUID();
  const run = await changeRun(ctx, id, (change) => {
    const { status } = change.run;
    if (status !== 'queued' && status !== 'running') return false;
    if (status === 'queued')
      change.addEvent('run.started', change.run.dry_run ? 'The dry run started' : 'The run started');
    Object.assign(change.run, { status: 'running', worker });
    return true;
  });
  if (run.worker !== worker) return undefined;
  const requester = await loadRequester(ctx, run);
  if (!requester) {
    await changeRun(
      ctx,
      id,
      (change) => change.run.worker === worker && change.end('cancelled', describeLostAccess(run)),
    );
    return undefined;
  }
  const begun = run.steps.slice(0, run.next_step + 1).map((step) => step.id);
  const found = await ctx.store.getMany(
    stepResults,
    begun.map((stepId) => toResultId(id, stepId)),
  );
  const results = begun.flatMap((stepId, index): [string, StepResult][] =>
    found[index] ? [[stepId, found[index]]] : [],
  );
  return new RunExecution(ctx, requester, run, kept.mold, new Map(results), registry);
}
