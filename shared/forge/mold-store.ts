import type { MoldSource } from '../../schemas/forge-api.ts';
import { foldCase } from '../core/reference.ts';
import type { Context } from '../platform/context.ts';
import { defineReplica } from '../platform/replica/log.ts';
import { loadMirror } from '../platform/replica/mirror.ts';
import { defineCollection } from '../platform/store/collection.ts';
import type { MoldNeeds } from './internal/needs.ts';
import type { Mold } from './mold.ts';
import { isTrusted } from './trust.ts';

export interface MoldRecord {
  mold: Mold;
  needs: MoldNeeds;
  source: MoldSource;
  /** When this repository first had a mold with this slug. */
  since: number;
  stale: boolean;
}

/** A mold as every instance holds it in memory, without its form and its steps. */
export type MoldRow = Omit<MoldRecord, 'mold'> &
  Pick<Mold, 'slug' | 'title' | 'description' | 'version' | 'author' | 'icon' | 'category' | 'tags'> & {
    requires_approval: boolean;
  };

export const toMoldId = ({ repository_id, path }: Pick<MoldSource, 'repository_id' | 'path'>): string =>
  `${repository_id}:${path}`;

export const moldRecords = defineCollection<MoldRecord>()({ name: 'molds' });

export function toMoldRow({ mold, ...rest }: MoldRecord): MoldRow {
  const { slug, title, description, version, author, icon, category, tags, approval } = mold;
  return {
    ...rest,
    slug,
    title,
    description,
    version,
    author,
    icon,
    category,
    tags,
    requires_approval: !!approval,
  };
}

export const moldReplica = defineReplica<MoldRow>({
  name: 'molds',
  shards: 1,
  async *scanSource({ store }) {
    for await (const record of store.scan(moldRecords)) yield [toMoldId(record.source), toMoldRow(record)];
  },
});

/** Molds by lower-case slug. The first of each is the one used: trusted before untrusted, then the oldest. */
export async function loadMoldsBySlug(ctx: Context): Promise<Map<string, [MoldRow, ...MoldRow[]]>> {
  const rank = (row: MoldRow) => Number(!isTrusted(ctx, row.source));
  const rows = [...(await loadMirror(ctx, moldReplica)).entries.values()].sort(
    (a, b) => rank(a) - rank(b) || a.since - b.since || toMoldId(a.source).localeCompare(toMoldId(b.source)),
  );
  const bySlug = new Map<string, [MoldRow, ...MoldRow[]]>();
  for (const row of rows) {
    if (!bySlug.get(foldCase(row.slug))?.push(row)) bySlug.set(foldCase(row.slug), [row]);
  }
  return bySlug;
}
