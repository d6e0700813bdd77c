import type { EntityScore } from '../../schemas/catalog-api.ts';
import type { Context } from '../platform/context.ts';
import { loadParts } from '../platform/feature.ts';
import { defineReplica } from '../platform/replica/log.ts';

declare module '../platform/feature.ts' {
  interface FeatureParts {
    computeScores: (ctx: Context) => Promise<Iterable<[string, EntityScore]>>;
  }
}

/** Each entity's overall score, by entity id. Scores are not stored, so a rebuild evaluates the scorecards again. */
export const scoreReplica = defineReplica<EntityScore>({
  name: 'scores',
  shards: 2,
  async *scanSource(ctx) {
    for (const compute of await loadParts(ctx.features, 'computeScores')) yield* await compute(ctx);
  },
});
