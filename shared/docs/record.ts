import type { Context } from '../platform/context.ts';
import { deriveUuid } from '../platform/digest.ts';
import { docsLimits } from '../platform/limits/docs.ts';
import { defineReplica } from '../platform/replica/log.ts';
import { publishEntry } from '../platform/replica/publish.ts';
import { defineCollection } from '../platform/store/collection.ts';
import type { Transaction } from '../platform/store/transaction.ts';
import { toPlainText } from './internal/markdown/plain-text.ts';

interface DocBase {
  id: string;
  title: string;
  updated_at: string;
}

export interface CrawledDoc extends DocBase {
  source: 'repository';
  repository_id: number;
  repository: string;
  path: string;
}

export interface WrittenDoc extends DocBase {
  source: 'portal';
  parent_id: string | null;
  order: number;
  /** Set only on a tree's top page, like `owner_ref`. The pages below inherit both. */
  entity_id: string | null;
  owner_ref: string | null;
  version: number;
  created_by: string;
  updated_by: string;
}

export type DocFacts = CrawledDoc | WrittenDoc;
export type DocRecord<Facts = DocFacts> = Facts & { content: string };
/** A doc as every instance has it in memory, so that a search reads nothing from the store. */
export type DocRow<Facts = DocFacts> = Facts & { text: string; later_words?: string };

export const docRecords = defineCollection<DocRecord>()({
  name: 'docs',
  fields: (doc) => ({ parent_id: doc.source === 'portal' ? doc.parent_id : undefined }),
  queries: { children: { equal: ['parent_id'] } },
});

/** The id of a doc or an image. It stays the same when the repository is renamed or the file restored. */
export const toFileId = (repositoryId: number, path: string): string =>
  deriveUuid('doc', String(repositoryId), path);

export const toDocPath = (id: string): string => `/docs/${id}`;

function toRow({ content, ...facts }: DocRecord): DocRow {
  const whole = toPlainText(content, facts.title);
  if (whole.length <= docsLimits.snippetText) return { ...facts, text: whole };
  const space = whole.lastIndexOf(' ', docsLimits.snippetText);
  const text = whole.slice(0, space > 0 ? space : docsLimits.snippetText);
  const splitWords = (part: string) => part.match(/[\p{L}\p{N}\p{M}]+/gu) ?? [];
  const later = new Set(splitWords(whole.slice(text.length)));
  for (const word of splitWords(text)) later.delete(word);
  return { ...facts, text, later_words: [...later].join(' ').slice(0, docsLimits.laterWords) };
}

export const docReplica = defineReplica<DocRow>({
  name: 'docs',
  shards: 16,
  async *scanSource({ store }) {
    for await (const record of store.scan(docRecords)) yield [record.id, toRow(record)];
  },
});

export function saveDocRecord(ctx: Context, tx: Transaction, record: DocRecord): void {
  tx.put(docRecords, record.id, record);
  publishEntry(ctx, tx, docReplica, record.id, toRow(record));
}

export function deleteDocRecord(ctx: Context, tx: Transaction, id: string): void {
  tx.delete(docRecords, id);
  publishEntry(ctx, tx, docReplica, id, null);
}
