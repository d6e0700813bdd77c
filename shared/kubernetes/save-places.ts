import { randomUUID } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import { reportFactsChange } from '../catalog/changes.ts';
import type { Catalog } from '../catalog/entity-index.ts';
import { batches, jsonBytes } from '../core/batches.ts';
import { formatReference } from '../core/reference.ts';
import { moveDeployments } from '../environments/move-deployments.ts';
import { recordRollouts, type RolloutNews } from '../environments/rollouts.ts';
import type { Context } from '../platform/context.ts';
import { sameValue } from '../platform/digest.ts';
import { MIB } from '../platform/limits/units.ts';
import { publish } from '../platform/replica/publish.ts';
import { placeIdOf, placeRecords, placeReplica, versionOf, type Place } from './place.ts';
import type { Ranking } from './ranking.ts';

const STATUS_OF_ROLLOUT = { progressing: 'in_progress', complete: 'succeeded', failed: 'failed' } as const;

interface Change {
  id: string;
  before: Place | undefined;
  after: Place | undefined;
}

interface Surroundings {
  catalog: Catalog;
  ranking: Ranking;
}

/** Adds to `news` what the change means for deployments, and returns the one that is still under way. */
function followRollout({ before, after }: Change, { catalog, ranking }: Surroundings, news: RolloutNews) {
  const open = before?.deployment_id;
  const isSameImage = before?.images[0] === after?.images[0];
  if (after && isSameImage && after.rollout === 'progressing') return open;
  if (open)
    news.ended.push({
      id: open,
      status: isSameImage && after?.rollout === 'complete' ? 'succeeded' : 'failed',
    });
  // A workload that is seen for the first time may have run for years.
  if (!after || !before?.images[0] || isSameImage) return undefined;
  const entity = catalog.byId(after.entity_id ?? '')?.entity;
  const [environment, version] = [ranking.environmentOf(after), versionOf(after)];
  if (!entity || !environment || !version) return undefined;
  const id = randomUUID();
  news.begun.push({
    id,
    component_id: entity.id,
    component: formatReference(entity),
    environment_id: environment.id,
    environment: environment.name,
    version,
    image: after.images[0] ?? null,
    status: STATUS_OF_ROLLOUT[after.rollout],
    deployed_by: `cluster ${after.cluster}`,
  });
  return after.rollout === 'progressing' ? id : undefined;
}

async function followMerges(ctx: Context, changes: readonly Change[], catalog: Catalog): Promise<void> {
  const merges = new Map(changes.map(({ before, after }) => [before?.entity_id, after?.entity_id]));
  for (const [from, to] of merges)
    if (from && to && !catalog.byId(from)) await moveDeployments(ctx, from, to);
}

/** Writes the places that differ, each together with the deployment that its change of image stands for. */
export async function savePlaces(
  ctx: Context,
  stored: ReadonlyMap<string, Place>,
  places: readonly Place[],
  surroundings: Surroundings,
): Promise<void> {
  const wanted = new Map(places.map((place) => [placeIdOf(place), place]));
  const changes = [...new Set([...wanted.keys(), ...stored.keys()])]
    .map((id): Change => ({ id, before: stored.get(id), after: wanted.get(id) }))
    .filter(({ before, after }) => !sameValue(before, after));
  await followMerges(ctx, changes, surroundings.catalog);
  for (const batch of batches(changes, { count: 200, bytes: MIB, sizeOf: ({ after }) => jsonBytes(after) })) {
    await ctx.store.transaction(async (tx) => {
      const news: RolloutNews = { ended: [], begun: [] };
      const underWay = batch.map((change) => followRollout(change, surroundings, news));
      await recordRollouts(ctx, tx, news);
      for (const [at, { id, after }] of batch.entries()) {
        const place = after && { ...after, deployment_id: underWay[at] };
        if (place) tx.put(placeRecords, id, place);
        else tx.delete(placeRecords, id);
        publish(ctx, tx, placeReplica, id, place ?? null);
      }
      reportFactsChange(ctx, tx);
    });
    // SQLite never yields by itself, and requests share this process.
    await setImmediate();
  }
}
