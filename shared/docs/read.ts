import type { Doc, DocPage, DocSummary, EntityDocs } from '../../schemas/docs.ts';
import { rowById } from '../catalog/lookup.ts';
import { formatFileUrl } from '../core/repository.ts';
import { demand } from '../platform/actor.ts';
import type { Context } from '../platform/context.ts';
import { notFound } from '../platform/errors.ts';
import { docEntity, libraryOf } from './library.ts';
import { render } from './markdown/render.ts';
import { docPath, docRecords, type DocFacts, type DocRecord } from './record.ts';
import { objectionOf } from './written/rights.ts';

export function summaryOfDoc(doc: DocFacts): DocSummary {
  const { id, title, source, updated_at } = doc;
  const common = { id, title, url: docPath(id), source, updated_at };
  if (doc.source === 'repository') {
    const { repository, path } = doc;
    return { ...common, repository, path, parent_id: null, order: null, version: null, updated_by: null };
  }
  const { parent_id, order, version, updated_by } = doc;
  return { ...common, repository: null, path: null, parent_id, order, version, updated_by };
}

async function recordOf(ctx: Context, idOrUrl: string): Promise<DocRecord> {
  demand(ctx.actor, 'docs:read');
  const record = await ctx.store.get(docRecords, idOrUrl.replace(/^.*\/docs\/|[?#].*$/g, '').toLowerCase());
  if (!record) throw notFound(`Doc ${idOrUrl}`);
  return record;
}

export async function presentDoc(ctx: Context, record: DocRecord, entityId?: string) {
  const library = await libraryOf(ctx);
  const { entity, navigation } = library.settingOf(record, entityId);
  const site = record.source === 'repository' ? library.siteOf(record) : undefined;
  const file = site && record.source === 'repository' ? { site, path: record.path } : undefined;
  const top = record.source === 'portal' ? library.pages.topOf(record) : undefined;
  const doc: Doc = {
    ...summaryOfDoc(record),
    content: record.content,
    entity: entity ? docEntity(entity) : null,
    owner_ref: entity?.entity.owner_ref ?? top?.owner_ref ?? null,
    source_url: file ? formatFileUrl(file.site.repository, file.path) : null,
    edit_url: file ? formatFileUrl(file.site.repository, file.path, { view: 'edit' }) : null,
    can_edit: top !== undefined && !(await objectionOf(ctx))(top),
  };
  return { doc, file, navigation };
}

/** A doc with its Markdown, by its id or by the `url` of a search hit. */
export async function readDoc(ctx: Context, idOrUrl: string): Promise<Doc> {
  return (await presentDoc(ctx, await recordOf(ctx, idOrUrl))).doc;
}

/** All that it takes to show a doc. */
export async function readDocPage(ctx: Context, id: string, entityId?: string): Promise<DocPage> {
  const { doc, file, navigation } = await presentDoc(ctx, await recordOf(ctx, id), entityId?.toLowerCase());
  return { ...doc, ...(await render(ctx, doc, file)), navigation };
}

export async function docsOfEntity(ctx: Context, entityId: string): Promise<EntityDocs> {
  const [row, library, objection] = await Promise.all([
    rowById(ctx, entityId),
    libraryOf(ctx),
    objectionOf(ctx),
  ]);
  const can_write = !objection({ entity_id: row.entity.id, owner_ref: null, created_by: '' });
  return { navigation: library.ofEntity(row), can_write };
}
