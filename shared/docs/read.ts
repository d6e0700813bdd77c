import type { Doc, DocPage, DocSummary, EntityDocs } from '../../schemas/docs.ts';
import { loadRowById } from '../catalog/lookup.ts';
import { formatFileUrl } from '../core/repository.ts';
import { requirePermission } from '../platform/actor.ts';
import type { Context } from '../platform/context.ts';
import { notFound } from '../platform/errors.ts';
import { loadLibrary, toDocEntity } from './internal/library.ts';
import { loadEditCheck } from './internal/written/rights.ts';
import { docRecords, toDocPath, type DocFacts, type DocRecord } from './record.ts';
import { renderDoc } from './render-markdown.ts';

export function toDocSummary(doc: DocFacts): DocSummary {
  const { id, title, source, updated_at } = doc;
  const common = { id, title, url: toDocPath(id), source, updated_at };
  if (doc.source === 'repository') {
    const { repository, path } = doc;
    return { ...common, repository, path, parent_id: null, order: null, version: null, updated_by: null };
  }
  const { parent_id, order, version, updated_by } = doc;
  return { ...common, repository: null, path: null, parent_id, order, version, updated_by };
}

async function loadRecord(ctx: Context, idOrUrl: string): Promise<DocRecord> {
  requirePermission(ctx.actor, 'docs:read');
  const record = await ctx.store.get(docRecords, idOrUrl.replace(/^.*\/docs\/|[?#].*$/g, '').toLowerCase());
  if (!record) throw notFound(`Doc ${idOrUrl}`);
  return record;
}

export async function loadDocView(ctx: Context, record: DocRecord, entityId?: string) {
  const library = await loadLibrary(ctx);
  const { entity, navigation } = library.getContext(record, entityId);
  const site = record.source === 'repository' ? library.findSite(record) : undefined;
  const file = site && record.source === 'repository' ? { site, path: record.path } : undefined;
  const top = record.source === 'portal' ? library.pages.getTop(record) : undefined;
  const doc: Doc = {
    ...toDocSummary(record),
    content: record.content,
    entity: entity ? toDocEntity(entity) : null,
    owner_ref: entity?.entity.owner_ref ?? top?.owner_ref ?? null,
    source_url: file ? formatFileUrl(file.site.repository, file.path) : null,
    edit_url: file ? formatFileUrl(file.site.repository, file.path, { view: 'edit' }) : null,
    can_edit: top !== undefined && !(await loadEditCheck(ctx))(top),
  };
  return { doc, file, navigation };
}

/** A doc with its Markdown, by its id or by the `url` of a search hit. */
export async function readDoc(ctx: Context, idOrUrl: string): Promise<Doc> {
  return (await loadDocView(ctx, await loadRecord(ctx, idOrUrl))).doc;
}

/** All that it takes to show a doc. */
export async function readDocPage(ctx: Context, id: string, entityId?: string): Promise<DocPage> {
  const { doc, file, navigation } = await loadDocView(
    ctx,
    await loadRecord(ctx, id),
    entityId?.toLowerCase(),
  );
  return { ...doc, ...(await renderDoc(ctx, doc, file)), navigation };
}

export async function loadEntityDocs(ctx: Context, entityId: string): Promise<EntityDocs> {
  const [row, library, editCheck] = await Promise.all([
    loadRowById(ctx, entityId),
    loadLibrary(ctx),
    loadEditCheck(ctx),
  ]);
  const can_write = !editCheck({ entity_id: row.entity.id, owner_ref: null, created_by: '' });
  return { navigation: library.listEntityDocs(row), can_write };
}
