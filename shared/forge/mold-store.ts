import type { MoldSource } from '../../schemas/forge-api.ts';
import { fold } from '../core/reference.ts';
import type { Context } from '../platform/context.ts';
import { defineReplica } from '../platform/replica/log.ts';
import { mirrorOf } from '../platform/replica/mirror.ts';
import { collectionOf } from '../platform/store/collection.ts';
import type { Mold } from './mold.ts';
import type { Needs } from './needs.ts';
import { isTrusted } from './trust.ts';

export interface MoldRecord {
  mold: Mold;
  needs: Needs;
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

export const moldId = ({ repository_id, path }: Pick<MoldSource, 'repository_id' | 'path'>): string =>
  `${repository_id}:${path}`;

export const moldRecords = collectionOf<MoldRecord>()({ name: 'molds' });

export function rowOf({ mold, ...rest }: MoldRecord): MoldRow {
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
  lanes: 1,
  async *source({ store }) {
    for await (const record of store.scan(moldRecords)) yield [moldId(record.source), rowOf(record)];
  },
});

/** The molds of each slug, in lower case. The first holds it: a trusted one before any other, then the oldest. */
export async function moldsBySlug(ctx: Context): Promise<Map<string, [MoldRow, ...MoldRow[]]>> {
  const rank = (row: MoldRow) => Number(!isTrusted(ctx, row.source));
  const rows = [...(await mirrorOf(ctx, moldReplica)).entries.values()].sort(
    (a, b) => rank(a) - rank(b) || a.since - b.since || moldId(a.source).localeCompare(moldId(b.source)),
  );
  const bySlug = new Map<string, [MoldRow, ...MoldRow[]]>();
  for (const row of rows) {
    if (!bySlug.get(fold(row.slug))?.push(row)) bySlug.set(fold(row.slug), [row]);
  }
  return bySlug;
}
