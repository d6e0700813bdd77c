import type { Context } from '../../../platform/context.ts';
import { defineCollection } from '../../../platform/store/collection.ts';
import type { Transaction } from '../../../platform/store/transaction.ts';
import type { MkDocsConfig } from './mkdocs.ts';

export interface InventoryDoc {
  sha: string;
  /** The repository's name when the doc was stored. */
  repository: string;
  /** The images that it refers to, whether or not they exist. */
  images: string[];
  /** In bytes. Older inventories lack it. */
  size?: number;
  /** The recrawl that stored it, if one did. */
  recrawl?: string;
}

export interface InventoryImage {
  sha: string;
  parts: number;
  /** In bytes. Older inventories lack it. */
  size?: number;
  recrawl?: string;
}

export type InventoryMkDocs = MkDocsConfig & { sha: string };

interface InventoryRecord {
  docs: [string, InventoryDoc][];
  images: [string, InventoryImage][];
  mkdocs: [string, InventoryMkDocs][];
}

const inventories = defineCollection<InventoryRecord>()({ name: 'doc_inventories' });

/** What is stored from one repository, by path. It commits with each change, so a crawl can stop anywhere. */
export class DocInventory {
  readonly docs: Map<string, InventoryDoc>;
  readonly images: Map<string, InventoryImage>;
  readonly mkdocs: Map<string, InventoryMkDocs>;
  /** How many batches of docs or images this run has begun to copy. */
  batchesBegun = 0;

  private constructor(
    private readonly ctx: Context,
    private readonly id: string,
    stored: InventoryRecord | undefined,
  ) {
    this.docs = new Map(stored?.docs);
    this.images = new Map(stored?.images);
    this.mkdocs = new Map(stored?.mkdocs);
  }

  static async load(ctx: Context, repositoryId: number): Promise<DocInventory> {
    const id = String(repositoryId);
    return new DocInventory(ctx, id, await ctx.store.get(inventories, id));
  }

  /** `change` writes, and amends the maps to match. It may run twice. */
  commit(change: (tx: Transaction) => void): Promise<void> {
    return this.ctx.store.transaction((tx) => {
      change(tx);
      const stored = { docs: [...this.docs], images: [...this.images], mkdocs: [...this.mkdocs] };
      if (this.docs.size + this.images.size + this.mkdocs.size > 0) tx.put(inventories, this.id, stored);
      else tx.delete(inventories, this.id);
    });
  }
}
