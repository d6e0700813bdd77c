import { createReplicaSource, type SearchSource } from '../search/source.ts';
import { defineTextIndex } from '../search/text-index.ts';
import { loadMoldsBySlug, moldReplica, toMoldId, type MoldRow } from './mold-store.ts';

const MoldIndex = defineTextIndex<MoldRow>(({ slug, title, description, category, tags }) => ({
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
    const holders = new Set(
      [...(await loadMoldsBySlug(ctx)).values()].map(([{ source }]) => toMoldId(source)),
    );
    return createReplicaSource({
      ...identity,
      replica: moldReplica,
      index: MoldIndex,
      isVisible: (_ctx, { source }) => holders.has(toMoldId(source)),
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
