import { randomUUID } from 'node:crypto';
import { entryOf } from '../../core/values.ts';
import { can, type Actor } from '../../platform/actor.ts';
import type { Context } from '../../platform/context.ts';
import { PorticoError } from '../../platform/errors.ts';
import { StepFailure, WriteRefusal, type Action } from '../actions/action.ts';
import { registryOf, type Registry } from '../actions/registry.ts';
import type { Mold, Step } from '../mold.ts';
import { needsOf } from '../needs.ts';
import {
  changeRun,
  expiryOf,
  resultId,
  runMolds,
  stepResults,
  type RunChange,
  type RunRecord,
  type StepResult,
} from '../runs/record.ts';
import { describeLapse, findRequester } from '../runs/requester.ts';
import { commitsFiles } from '../secret-destinations.ts';
import { listSecretsRead } from '../templates.ts';
import { isTrusted, sandboxActor } from '../trust.ts';
import { asStepFailure } from './failure.ts';
import { redactor, type Redact } from './redact.ts';
import { Resolver } from './resolver.ts';

/** Another delivery has taken the run over, and this one must stop. */
export class Superseded extends Error {}

/** One worker's hold on a run. */
export class Execution {
  /** Acts as the requester. */
  readonly ctx: Context;
  readonly resolver: Resolver;
  /** A repository that has lost its trust since the request is sandboxed from then on. */
  readonly trusted: boolean;
  /** Knows every secret that this worker has read for the run. */
  redact: Redact = redactor([]);
  private readonly secrets = new Set<string>();

  constructor(
    private readonly system: Context,
    private readonly requester: Actor,
    public run: RunRecord,
    readonly mold: Mold,
    readonly results: Map<string, StepResult>,
    readonly registry: Registry,
  ) {
    this.trusted = run.trusted && isTrusted(system, run.source);
    this.ctx = { ...system, actor: this.trusted ? requester : sandboxActor(requester) };
    this.resolver = new Resolver(this.ctx, mold, () => this.run, results, this.trusted);
  }

  /** Silence is not a review, so an automatic approval opens nobody else's repository. */
  get mayWriteAnywhere(): boolean {
    const { approval, dry_run } = this.run;
    const isApproved = dry_run ? this.mold.approval !== undefined : approval?.auto_approved === false;
    return can(this.ctx.actor, 'admin:write') || (this.trusted && isApproved);
  }

  /** A refusal that the requester would not have met outside the sandbox says how to leave it. */
  explainFailure(error: unknown): StepFailure {
    const failure = asStepFailure(error);
    const isCatalogs = error instanceof PorticoError && error.code === 'FORBIDDEN';
    const lacking = error instanceof WriteRefusal ? 'admin:write' : isCatalogs && 'entity:manage';
    if (this.trusted || !lacking || !can(this.requester, lacking)) return failure;
    return new StepFailure(
      `${failure.message}. A sandboxed mold cannot use your rights over what others own. If you trust everyone who can push to its repository, add ${this.run.source?.repository} to forge.trusted_repositories.`,
    );
  }

  stepAt(index: number): Step | undefined {
    return index < this.run.steps.length
      ? [...this.mold.steps, ...(this.mold.rollback ?? [])][index]
      : undefined;
  }

  actionOf(step: Step): Action {
    const action = this.registry(step);
    if (!action) throw new StepFailure(`The ${step.format} ${step.uses} is no longer offered`);
    if (action.trustedOnly && !this.trusted)
      throw new StepFailure(`A sandboxed mold cannot use ${step.uses}`);
    return action;
  }

  /** Those that the step's inputs name. An answer may repeat what another step sent, so all are redacted. */
  async secretsOf(step: Step, item: unknown): Promise<Record<string, string>> {
    const { secrets, config } = this.ctx;
    const refOf = (name: string) => (this.trusted ? entryOf(config.forge.secrets, name) : undefined);
    const refs = needsOf(this.mold).secrets.flatMap((name) => refOf(name) ?? []);
    const values = await Promise.all(refs.map((ref) => secrets.find(ref)));
    const entries: [string, string][] = [];
    for (const name of listSecretsRead(step, this.resolver.namesIn(step, item))) {
      const ref = refOf(name);
      if (!ref) throw new StepFailure(`This mold may not read secrets.${name}`);
      const wasShown = this.run.secret_files?.some(
        ({ step_id, secret }) => step_id === step.id && secret === name,
      );
      if (commitsFiles(step) && !wasShown)
        throw new StepFailure(
          `The request did not show that secrets.${name} would be committed. Request the run again.`,
        );
      entries.push([name, await secrets.get(ref, `forge.secrets.${name}`)]);
    }
    for (const value of [...values, ...entries.map(([, each]) => each)]) if (value) this.secrets.add(value);
    this.redact = redactor([...this.secrets]);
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
      if (change.run.worker !== worker) throw new Superseded();
      change.run.checkpoint = checkpoint;
      edit(change);
      if (saved)
        change.tx.put(stepResults, resultId(id, saved.stepId), {
          ...saved.result,
          expires_at: expiryOf(change.run),
        });
      return true;
    });
    if (saved) this.results.set(saved.stepId, saved.result);
  }
}

/** Takes hold of a run, with the rights that its requester has now, unless there is nothing to do for it. */
export async function takeRun(ctx: Context, id: string): Promise<Execution | undefined> {
  const [kept, registry] = await Promise.all([ctx.store.get(runMolds, id), registryOf(ctx, { fresh: true })]);
  if (!kept) return undefined;
  const worker = randomUUID();
  const run = await changeRun(ctx, id, (change) => {
    const { status } = change.run;
    if (status !== 'queued' && status !== 'running') return false;
    if (status === 'queued')
      change.event('run.started', change.run.dry_run ? 'The dry run started' : 'The run started');
    Object.assign(change.run, { status: 'running', worker });
    return true;
  });
  if (run.worker !== worker) return undefined;
  const requester = await findRequester(ctx, run);
  if (!requester) {
    await changeRun(
      ctx,
      id,
      (change) => change.run.worker === worker && change.end('cancelled', describeLapse(run)),
    );
    return undefined;
  }
  const begun = run.steps.slice(0, run.next_step + 1).map((step) => step.id);
  const found = await ctx.store.getMany(
    stepResults,
    begun.map((stepId) => resultId(id, stepId)),
  );
  const results = begun.flatMap((stepId, index): [string, StepResult][] =>
    found[index] ? [[stepId, found[index]]] : [],
  );
  return new Execution(ctx, requester, run, kept.mold, new Map(results), registry);
}
