import type { Page } from '../../schemas/common.ts';
import type { MoldDetail, MoldQuery, MoldSummary } from '../../schemas/forge-api.ts';
import { fold } from '../core/reference.ts';
import { didYouMean } from '../core/suggest.ts';
import { demand } from '../platform/actor.ts';
import type { Context } from '../platform/context.ts';
import { PorticoError } from '../platform/errors.ts';
import { mapPage, pageOf } from '../platform/paging.ts';
import { registryOf, type Registry } from './actions/registry.ts';
import { moldId, moldRecords, moldsBySlug, rowOf, type MoldRow } from './mold-store.ts';
import { reasonNotRunnable } from './needs.ts';
import { formOf } from './scope.ts';
import { listSecretFiles } from './secret-files.ts';
import { isTrusted } from './trust.ts';

function summaryOf(ctx: Context, registry: Registry, row: MoldRow): MoldSummary {
  const { needs, since, author = null, icon = null, category = null, ...shown } = row;
  const trusted = isTrusted(ctx, row.source);
  const reason = reasonNotRunnable(ctx, needs, trusted, registry);
  return { ...shown, author, icon, category, trusted, runnable: !reason, not_runnable_reason: reason };
}

function matches({ slug, title, description, category = '', tags }: MoldRow, query: MoldQuery): boolean {
  const text = fold([slug, title, description, category, ...tags].join(' '));
  return (
    (!query.category || fold(query.category) === fold(category)) &&
    (!query.tag || tags.map(fold).includes(fold(query.tag))) &&
    fold(query.q ?? '')
      .split(/\s+/)
      .every((word) => text.includes(word))
  );
}

/** In order of title. */
export async function listMolds(ctx: Context, query: MoldQuery): Promise<Page<MoldSummary>> {
  demand(ctx.actor, 'template:read');
  const [bySlug, registry] = await Promise.all([moldsBySlug(ctx), registryOf(ctx)]);
  const rows = [...bySlug.values()].map(([holder]) => holder).filter((row) => matches(row, query));
  rows.sort((a, b) => a.title.localeCompare(b.title));
  return mapPage(pageOf(rows, query), (row) => summaryOf(ctx, registry, row));
}

export async function findMold(ctx: Context, slug: string) {
  const bySlug = await moldsBySlug(ctx);
  const [holder, ...shadowed] = bySlug.get(fold(slug)) ?? [];
  const record = holder && (await ctx.store.get(moldRecords, moldId(holder.source)));
  if (record && fold(record.mold.slug) === fold(slug)) return { record, shadowed };
  throw new PorticoError(
    404,
    'NOT_FOUND',
    `There is no mold named ${slug}${didYouMean(slug, [...bySlug.keys()])}`,
  );
}

export async function getMold(ctx: Context, slug: string): Promise<MoldDetail> {
  demand(ctx.actor, 'template:read');
  const [{ record, shadowed }, registry] = await Promise.all([findMold(ctx, slug), registryOf(ctx)]);
  const { mold } = record;
  const summary = summaryOf(ctx, registry, rowOf(record));
  return {
    ...summary,
    inputs: formOf(ctx, mold, summary.trusted),
    actions: mold.actions,
    approval: mold.approval ?? null,
    steps: mold.steps.map(({ id, name, uses }) => ({ id, name, uses })),
    secret_files: listSecretFiles(ctx, mold, summary.trusted),
    shadows: shadowed.map(({ source }) => source),
  };
}
