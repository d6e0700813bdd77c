import type { ManifestEntity } from '../../formats/read.ts';
import type { Context } from '../../platform/context.ts';
import { defineReplica } from '../../platform/replica/log.ts';
import { loadMirror } from '../../platform/replica/mirror.ts';
import { publishEntry } from '../../platform/replica/publish.ts';
import { defineCollection } from '../../platform/store/collection.ts';
import type { Transaction } from '../../platform/store/transaction.ts';
import type { FileLocation } from './file-reference.ts';

/** The scope of all that clusters and their entity files claim. */
export const KUBERNETES_SCOPE = 'kubernetes';

export interface FetchedEntityFile {
  location: FileLocation;
  repository_id: number;
  /** `owner/name/path`, which is unique within the scope. */
  source_path: string;
  url: string;
  sha: string;
  entities: ManifestEntity[];
  /** Why some or all of it gave no entity. */
  fault?: string;
}

/** A file that workloads point to. With neither `fetched` nor `error`, it is pending. */
export interface EntityFile {
  id: string;
  locations: FileLocation[];
  fetched?: FetchedEntityFile;
  /** Why the last fetch failed. */
  error?: string;
  checked_at?: number;
}

export const entityFileRecords = defineCollection<EntityFile>()({ name: 'kubernetes_entity_files' });

const entityFileReplica = defineReplica<EntityFile>({
  name: 'kubernetes-entity-files',
  shards: 2,
  async *scanSource({ store }) {
    for await (const file of store.scan(entityFileRecords)) yield [file.id, file];
  },
});

/** By id. */
export const loadEntityFiles = async (ctx: Context): Promise<ReadonlyMap<string, EntityFile>> =>
  (await loadMirror(ctx, entityFileReplica)).entries;

export function saveEntityFile(ctx: Context, tx: Transaction, id: string, file: EntityFile | null): void {
  if (file) tx.put(entityFileRecords, id, file);
  else tx.delete(entityFileRecords, id);
  publishEntry(ctx, tx, entityFileReplica, id, file);
}
