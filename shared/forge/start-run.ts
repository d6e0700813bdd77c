import { randomUUID } from 'node:crypto';
import type { MoldSource, Run, RunApproval, RunRequest } from '../../schemas/forge-api.ts';
import type { ApprovalFlow, InputField } from '../../schemas/mold.ts';
import { countJsonBytes } from '../core/batches.ts';
import { formatSuggestion } from '../core/suggest.ts';
import { requirePermission } from '../platform/actor.ts';
import { getIsoNow } from '../platform/clock.ts';
import type { Context } from '../platform/context.ts';
import { deriveUuid, toDigest } from '../platform/digest.ts';
import { conflict, invalidField, invalidFields, PorticoError, tooLarge } from '../platform/errors.ts';
import { forgeLimits } from '../platform/limits/forge.ts';
import { KIB, SECOND } from '../platform/limits/units.ts';
import { beginApproval } from './approvals.ts';
import { checkInputs, type MoldInputs } from './inputs.pure.ts';
import { loadRegistry } from './internal/actions/registry.ts';
import { collectNeeds, explainNotRunnable, type MoldNeeds } from './internal/needs.ts';
import {
  getRunExpiry,
  RunChange,
  runMolds,
  runs,
  toPendingStep,
  type RunRecord,
} from './internal/runs/record.ts';
import { toParticipant } from './internal/runs/rights.ts';
import { buildForm, findAddressRefusal } from './internal/scope.ts';
import { listSecretFiles } from './internal/secret-files.ts';
import type { Mold } from './mold.ts';
import { loadMold } from './molds.ts';
import { describeSecretFiles } from './status.pure.ts';
import { collectNames, listPathsRead } from './templates.ts';
import { getPrincipalId, isTrusted } from './trust.ts';
import { loadRunView } from './view-run.ts';

/** A crawled mold by its slug, or a built-in one, which is trusted and has no skeleton. */
export type StartRunRequest = Omit<RunRequest, 'mold_slug'> & ({ mold_slug: string } | { mold: Mold });

const MAX_ERRORS = 50;

function requireValidInputs(form: InputField, given: MoldInputs): MoldInputs {
  if (countJsonBytes(given) > forgeLimits.inputBytes) {
    throw tooLarge(`The inputs of a run may be at most ${forgeLimits.inputBytes / KIB} KiB`);
  }
  const known = Object.keys(form.properties ?? {});
  const unknown = Object.keys(given)
    .filter((name) => !known.includes(name))
    .slice(0, MAX_ERRORS)
    .map((field) => ({ field, message: `is not an input of this mold${formatSuggestion(field, known)}` }));
  const { values, errors } = checkInputs(form, given);
  const all = [...unknown, ...errors].map(({ field, message }) => ({
    field: `inputs.${field}`,
    message: `inputs.${field} ${message}`,
  }));
  if (all.length > 0) throw invalidFields(all);
  return values;
}

function chooseAction({ actions }: Mold, wanted: string | undefined): string | null {
  const names = actions.map(({ action }) => action);
  if (!wanted) return actions.find(({ primary }) => primary)?.action ?? names[0] ?? null;
  if (names.includes(wanted)) return wanted;
  throw invalidField(
    'action',
    names.length > 0 ? `must be one of: ${names.join(', ')}` : 'must be left out for this mold',
  );
}

function createApproval(ctx: Context, { steps, auto_approve_after: seconds }: ApprovalFlow): RunApproval {
  return {
    steps: steps.map((step) => ({ ...step, decisions: [] })),
    current_step: 0,
    auto_approve_at: seconds ? new Date(ctx.clock.now() + seconds * SECOND).toISOString() : null,
    auto_approved: false,
  };
}

/** What the steps that always run read in their inputs. */
const listCertainReads = (mold: Mold): string[][] =>
  mold.steps
    .filter(({ condition, continue_on_error }) => condition === undefined && !continue_on_error)
    .flatMap((step) => listPathsRead({ inputs: step.inputs }, collectNames(mold), step));

async function prepareRun(ctx: Context, request: StartRunRequest, id: string, request_digest: string) {
  const { mold, needs, source }: { mold: Mold; needs: MoldNeeds; source: MoldSource | null } =
    'mold' in request
      ? { mold: request.mold, needs: collectNeeds(request.mold), source: null }
      : (await loadMold(ctx, request.mold_slug)).record;
  const trusted = isTrusted(ctx, source);
  const reason =
    explainNotRunnable(ctx, needs, trusted, await loadRegistry(ctx)) ??
    findAddressRefusal(ctx, () => listCertainReads(mold));
  if (reason) throw new PorticoError(422, 'MOLD_NOT_RUNNABLE', `${mold.slug} cannot run. ${reason}`);
  const { dry_run = false } = request;
  const run: RunRecord = {
    id,
    status: 'queued',
    mold_slug: mold.slug,
    mold_title: mold.title,
    mold_version: mold.version,
    source,
    action: chooseAction(mold, request.action),
    inputs: requireValidInputs(buildForm(ctx, mold, trusted), request.inputs ?? {}),
    dry_run,
    requested_by: toParticipant(ctx.actor),
    requester: ctx.actor,
    request_digest,
    trusted,
    approval: mold.approval && !dry_run ? createApproval(ctx, mold.approval) : null,
    steps: mold.steps.map(toPendingStep),
    next_step: 0,
    has_rollback: mold.rollback !== undefined,
    resources: [],
    links: [],
    error: null,
    cancel_requested: false,
    event_count: 0,
    created_at: getIsoNow(ctx.clock),
    finished_at: null,
  };
  return { mold, run: { ...run, secret_files: listSecretFiles(ctx, mold, trusted, run) } };
}

function saveNewRun(
  ctx: Context,
  { mold, run: prepared }: { mold: Mold; run: RunRecord },
): Promise<RunRecord> {
  return ctx.store.transaction(async (tx) => {
    const earlier = await tx.get(runs, prepared.id);
    if (earlier) return earlier;
    const run = structuredClone(prepared);
    const change = new RunChange(ctx, tx, run);
    change.addEvent(
      'run.requested',
      `${ctx.actor.name} asked for a ${run.dry_run ? 'dry run' : 'run'} of version ${mold.version}`,
    );
    const { mold_version, source, action, inputs, dry_run, secret_files = [] } = run;
    if (secret_files.length > 0) change.addEvent('run.commits_secrets', describeSecretFiles(secret_files));
    if (run.approval) beginApproval(change, run.approval);
    else change.queue();
    change.audit('requested', { mold_version, source, action, inputs, dry_run, secret_files });
    tx.put(runMolds, run.id, { mold, expires_at: getRunExpiry(run) });
    tx.put(runs, run.id, run);
    return run;
  });
}

/** Starts a run with the caller's permissions, or returns the one that they started with this idempotency key. */
export async function startRun(ctx: Context, request: StartRunRequest): Promise<Run> {
  requirePermission(ctx.actor, 'template:run');
  const { idempotency_key: key, action, inputs = {}, dry_run = false } = request;
  // `dry_run` is part of the id, because the real run usually follows with the same key.
  const id = key
    ? deriveUuid('run', ctx.tenant, getPrincipalId(ctx.actor), String(dry_run), key)
    : randomUUID();
  const digest = toDigest(['mold' in request ? request.mold.slug : request.mold_slug, action, inputs]);
  const earlier = key ? await ctx.store.get(runs, id) : undefined;
  const run = earlier ?? (await saveNewRun(ctx, await prepareRun(ctx, request, id, digest)));
  if (run.request_digest !== digest) {
    throw conflict(`This idempotency key was used for another request, which started run ${id}`, {
      run_id: id,
    });
  }
  return loadRunView(ctx, run);
}
