import type { Page, Paging } from '../../schemas/common.ts';
import type { DocVersionSummary } from '../../schemas/docs.ts';
import type { Context } from '../platform/context.ts';
import { notFound } from '../platform/errors.ts';
import { discardDocuments } from '../platform/jobs/discard.ts';
import { defineCollection } from '../platform/store/collection.ts';
import type { Transaction } from '../platform/store/transaction.ts';
import { docRecords, type DocRecord, type WrittenDoc } from './record.ts';

type StoredVersion = DocVersionSummary & { content: string };

const versions = defineCollection<StoredVersion>()({ name: 'doc_versions' });

const toVersionId = (id: string, version: number | string) => `${id}:${version}`;

export function saveVersion(tx: Transaction, doc: DocRecord<WrittenDoc>): void {
  const { id, version, title, content, updated_at, updated_by } = doc;
  tx.put(versions, toVersionId(id, version), {
    version,
    title,
    content,
    created_at: updated_at,
    created_by: updated_by,
  });
}

export function deleteVersions(ctx: Context, tx: Transaction, doc: WrittenDoc): void {
  const ids = Array.from({ length: doc.version }, (_, at) => toVersionId(doc.id, at + 1));
  discardDocuments(ctx, tx, versions, ids);
}

export async function readVersion({ store }: Context, id: string, version: string): Promise<StoredVersion> {
  const found = await store.get(versions, toVersionId(id.toLowerCase(), version));
  // A deleted page's versions may outlast it for a moment.
  if (!found || !(await store.get(docRecords, id.toLowerCase())))
    throw notFound(`Version ${version} of doc ${id}`);
  return found;
}

/** Newest first. A crawled doc has none: its history is in Git. */
export async function listVersions(
  ctx: Context,
  id: string,
  { offset, limit }: Paging,
): Promise<Page<DocVersionSummary>> {
  const doc = await ctx.store.get(docRecords, id.toLowerCase());
  if (!doc) throw notFound(`Doc ${id}`);
  const total = doc.source === 'portal' ? doc.version : 0;
  const ids = Array.from({ length: Math.min(limit, total - offset) }, (_, at) =>
    toVersionId(doc.id, total - offset - at),
  );
  const found = (await ctx.store.getMany(versions, ids)).filter((version) => version !== undefined);
  return { data: found.map(({ content, ...summary }) => summary), pagination: { offset, limit, total } };
}
