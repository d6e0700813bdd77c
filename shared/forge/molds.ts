import type { Page } from '../../schemas/common.ts';
import type { MoldDetail, MoldQuery, MoldSummary } from '../../schemas/forge-api.ts';
import { foldCase } from '../core/reference.ts';
import { formatSuggestion } from '../core/suggest.ts';
import { requirePermission } from '../platform/actor.ts';
import type { Context } from '../platform/context.ts';
import { PorticoError } from '../platform/errors.ts';
import { mapPage, toPage } from '../platform/paging.ts';
import { loadRegistry, type ActionRegistry } from './internal/actions/registry.ts';
import { explainNotRunnable } from './internal/needs.ts';
import { buildForm } from './internal/scope.ts';
import { listSecretFiles } from './internal/secret-files.ts';
import { loadMoldsBySlug, moldRecords, toMoldId, toMoldRow, type MoldRow } from './mold-store.ts';
import { isTrusted } from './trust.ts';

function toSummary(ctx: Context, registry: ActionRegistry, row: MoldRow): MoldSummary {
  const { needs, since, author = null, icon = null, category = null, ...shown } = row;
  const trusted = isTrusted(ctx, row.source);
  const reason = explainNotRunnable(ctx, needs, trusted, registry);
  return { ...shown, author, icon, category, trusted, runnable: !reason, not_runnable_reason: reason };
}

function matches({ slug, title, description, category = '', tags }: MoldRow, query: MoldQuery): boolean {
  const text = foldCase([slug, title, description, category, ...tags].join(' '));
  return (
    (!query.category || foldCase(query.category) === foldCase(category)) &&
    (!query.tag || tags.map(foldCase).includes(foldCase(query.tag))) &&
    foldCase(query.q ?? '')
      .split(/\s+/)
      .every((word) => text.includes(word))
  );
}

/** In order of title. */
export async function listMolds(ctx: Context, query: MoldQuery): Promise<Page<MoldSummary>> {
  requirePermission(ctx.actor, 'template:read');
  const [bySlug, registry] = await Promise.all([loadMoldsBySlug(ctx), loadRegistry(ctx)]);
  const rows = [...bySlug.values()].map(([holder]) => holder).filter((row) => matches(row, query));
  rows.sort((a, b) => a.title.localeCompare(b.title));
  return mapPage(toPage(rows, query), (row) => toSummary(ctx, registry, row));
}

export async function loadMold(ctx: Context, slug: string) {
  const bySlug = await loadMoldsBySlug(ctx);
  const [holder, ...shadowed] = bySlug.get(foldCase(slug)) ?? [];
  const record = holder && (await ctx.store.get(moldRecords, toMoldId(holder.source)));
  if (record && foldCase(record.mold.slug) === foldCase(slug)) return { record, shadowed };
  throw new PorticoError(
    404,
    'NOT_FOUND',
    `There is no mold named ${slug}${formatSuggestion(slug, [...bySlug.keys()])}`,
  );
}

export async function getMold(ctx: Context, slug: string): Promise<MoldDetail> {
  requirePermission(ctx.actor, 'template:read');
  const [{ record, shadowed }, registry] = await Promise.all([loadMold(ctx, slug), loadRegistry(ctx)]);
  const { mold } = record;
  const summary = toSummary(ctx, registry, toMoldRow(record));
  return {
    ...summary,
    inputs: buildForm(ctx, mold, summary.trusted),
    actions: mold.actions,
    approval: mold.approval ?? null,
    steps: mold.steps.map(({ id, name, uses }) => ({ id, name, uses })),
    secret_files: listSecretFiles(ctx, mold, summary.trusted),
    shadows: shadowed.map(({ source }) => source),
  };
}
