import { randomUUID } from 'node:crypto';
import type { CreateEnvironment, Environment, UpdateEnvironment } from '../../schemas/environments.ts';
import { foldCase } from '../core/reference.ts';
import { audit } from '../platform/audit.ts';
import { getIsoNow } from '../platform/clock.ts';
import type { Context } from '../platform/context.ts';
import { isSameValue } from '../platform/digest.ts';
import { conflict } from '../platform/errors.ts';
import { loadParts } from '../platform/feature.ts';
import { environmentLimits } from '../platform/limits/environments.ts';
import type { Transaction } from '../platform/store/transaction.ts';
import {
  assertMetadataSize,
  findEnvironment,
  guessEnvironmentType,
  loadEnvironments,
  requireEnvironment,
  saveEnvironments,
} from './environment-list.ts';

/** Leaves room to put another between two. */
const ORDER_STEP = 10;

function assertNameFree(others: readonly Environment[], name: string): void {
  const holder = findEnvironment(others, name);
  if (holder) throw conflict(`An environment named ${holder.name} already exists`, { id: holder.id });
}

declare module '../platform/feature.ts' {
  interface Feature {
    onEnvironmentsChange?: (ctx: Context, tx: Transaction) => void;
  }
  interface FeatureParts {
    /** Throws if the environment may not lose its name. */
    assertEnvironmentUnused: (ctx: Context, name: string) => Promise<void>;
  }
}

function reportChange(ctx: Context, tx: Transaction): void {
  for (const { onEnvironmentsChange } of ctx.features) onEnvironmentsChange?.(ctx, tx);
}

async function assertUnused(ctx: Context, { name }: Environment): Promise<void> {
  for (const assert of await loadParts(ctx.features, 'assertEnvironmentUnused')) await assert(ctx, name);
}

function addEnvironment(
  ctx: Context,
  tx: Transaction,
  all: readonly Environment[],
  input: CreateEnvironment,
): Environment {
  const now = getIsoNow(ctx.clock);
  const after: Environment = {
    id: randomUUID(),
    description: null,
    order: (all.at(-1)?.order ?? 0) + ORDER_STEP,
    metadata: {},
    ...input,
    created_at: now,
    updated_at: now,
  };
  saveEnvironments(tx, [...all, after]);
  audit(ctx, tx, { action: 'environment.created', id: after.id, name: after.name, after });
  return after;
}

export function createEnvironment(ctx: Context, input: CreateEnvironment): Promise<Environment> {
  assertMetadataSize(input);
  return ctx.store.transaction(async (tx) => {
    const all = await loadEnvironments(tx);
    assertNameFree(all, input.name);
    if (all.length >= environmentLimits.environments) {
      throw conflict(
        `There may be ${environmentLimits.environments} environments at most. Delete one first.`,
      );
    }
    reportChange(ctx, tx);
    return addEnvironment(ctx, tx, all, input);
  });
}

/** Creates the environment that a cluster's agent names, unless it exists or there is no room. */
export function ensureEnvironment(ctx: Context, name: string): Promise<void> {
  return ctx.store.transaction(async (tx) => {
    const all = await loadEnvironments(tx);
    if (findEnvironment(all, name) || all.length >= environmentLimits.environments) return;
    addEnvironment(ctx, tx, all, { name, type: guessEnvironmentType(name) ?? 'development' });
  });
}

export const getEnvironment = async (ctx: Context, idOrName: string): Promise<Environment> =>
  requireEnvironment(await loadEnvironments(ctx.store), idOrName);

export async function updateEnvironment(ctx: Context, idOrName: string, input: UpdateEnvironment) {
  assertMetadataSize(input);
  const found = await getEnvironment(ctx, idOrName);
  if (input.name && foldCase(input.name) !== foldCase(found.name)) await assertUnused(ctx, found);
  return ctx.store.transaction(async (tx) => {
    const all = await loadEnvironments(tx);
    const before = requireEnvironment(all, found.id);
    if (isSameValue({ ...before, ...input }, before)) return before;
    const others = all.filter((each) => each !== before);
    const after: Environment = { ...before, ...input, updated_at: getIsoNow(ctx.clock) };
    assertNameFree(others, after.name);
    saveEnvironments(tx, [...others, after]);
    audit(ctx, tx, { action: 'environment.updated', id: after.id, name: after.name, before, after });
    reportChange(ctx, tx);
    return after;
  });
}

/** Its deployments stay in the history. */
export async function deleteEnvironment(ctx: Context, idOrName: string): Promise<void> {
  const found = await getEnvironment(ctx, idOrName);
  await assertUnused(ctx, found);
  await ctx.store.transaction(async (tx) => {
    const all = await loadEnvironments(tx);
    const before = requireEnvironment(all, found.id);
    saveEnvironments(
      tx,
      all.filter((each) => each !== before),
    );
    audit(ctx, tx, { action: 'environment.deleted', id: before.id, name: before.name, before });
    reportChange(ctx, tx);
  });
}
