import { replicaSource, type SearchSource } from '../search/source.ts';
import { textIndexOf } from '../search/text-index.ts';
import { moldId, moldReplica, moldsBySlug, type MoldRow } from './mold-store.ts';

const MoldIndex = textIndexOf<MoldRow>(({ slug, title, description, category, tags }) => ({
  name: slug,
  title,
  keywords: [...tags, category],
  text: description,
}));

const identity = { type: 'mold', permission: 'template:read' } as const;

/** Of the molds that share a slug, only the one that would run is found. */
export const searchSource: SearchSource = {
  ...identity,
  async find(ctx, query, count) {
    const holders = new Set([...(await moldsBySlug(ctx)).values()].map(([{ source }]) => moldId(source)));
    return replicaSource({
      ...identity,
      replica: moldReplica,
      index: MoldIndex,
      isVisible: (_ctx, { source }) => holders.has(moldId(source)),
      present: ({ slug, title, description, category }) => ({
        name: slug,
        title,
        url: `/molds/${slug}`,
        context: category ?? 'mold',
        text: description,
      }),
    }).find(ctx, query, count);
  },
};
