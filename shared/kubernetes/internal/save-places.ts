import { randomUUID } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import { reportFactsChange } from '../../catalog/changes.ts';
import type { Catalog } from '../../catalog/entity-index.ts';
import { countJsonBytes, toBatches } from '../../core/batches.ts';
import { formatReference } from '../../core/reference.ts';
import { moveDeployments } from '../../environments/move-deployments.ts';
import { recordRollouts, type RolloutChanges } from '../../environments/rollouts.ts';
import type { Context } from '../../platform/context.ts';
import { isSameValue } from '../../platform/digest.ts';
import { MIB } from '../../platform/limits/units.ts';
import { publishEntry } from '../../platform/replica/publish.ts';
import { findImageVersion, placeRecords, placeReplica, toPlaceId, type WorkloadLocation } from './place.ts';
import type { WorkloadRanking } from './ranking.ts';

const STATUS_OF_ROLLOUT = { progressing: 'in_progress', complete: 'succeeded', failed: 'failed' } as const;

interface Change {
  id: string;
  before: WorkloadLocation | undefined;
  after: WorkloadLocation | undefined;
}

interface Lookups {
  catalog: Catalog;
  ranking: WorkloadRanking;
}

/** Adds the deployments that began or ended to `news`, and returns the id of one still in progress. */
function trackRollout({ before, after }: Change, { catalog, ranking }: Lookups, news: RolloutChanges) {
  const open = before?.deployment_id;
  const isSameImage = before?.images[0] === after?.images[0];
  if (after && isSameImage && after.rollout === 'progressing') return open;
  if (open)
    news.ended.push({
      id: open,
      status: isSameImage && after?.rollout === 'complete' ? 'succeeded' : 'failed',
    });
  // A workload that is seen for the first time may have run for years, so it is not a new deployment.
  if (!after || !before?.images[0] || isSameImage) return undefined;
  const entity = catalog.byId(after.entity_id ?? '')?.entity;
  const [environment, version] = [ranking.findEnvironment(after), findImageVersion(after)];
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

async function moveMergedDeployments(
  ctx: Context,
  changes: readonly Change[],
  catalog: Catalog,
): Promise<void> {
  const merges = new Map(changes.map(({ before, after }) => [before?.entity_id, after?.entity_id]));
  for (const [from, to] of merges)
    if (from && to && !catalog.byId(from)) await moveDeployments(ctx, from, to);
}

/** Writes the places that differ, each together with the deployment that its change of image stands for. */
export async function savePlaces(
  ctx: Context,
  stored: ReadonlyMap<string, WorkloadLocation>,
  places: readonly WorkloadLocation[],
  surroundings: Lookups,
): Promise<void> {
  const wanted = new Map(places.map((place) => [toPlaceId(place), place]));
  const changes = [...new Set([...wanted.keys(), ...stored.keys()])]
    .map((id): Change => ({ id, before: stored.get(id), after: wanted.get(id) }))
    .filter(({ before, after }) => !isSameValue(before, after));
  await moveMergedDeployments(ctx, changes, surroundings.catalog);
  for (const batch of toBatches(changes, {
    count: 200,
    bytes: MIB,
    getSize: ({ after }) => countJsonBytes(after),
  })) {
    await ctx.store.transaction(async (tx) => {
      const news: RolloutChanges = { ended: [], begun: [] };
      const underWay = batch.map((change) => trackRollout(change, surroundings, news));
      await recordRollouts(ctx, tx, news);
      for (const [at, { id, after }] of batch.entries()) {
        const place = after && { ...after, deployment_id: underWay[at] };
        if (place) tx.put(placeRecords, id, place);
        else tx.delete(placeRecords, id);
        publishEntry(ctx, tx, placeReplica, id, place ?? null);
      }
      reportFactsChange(ctx, tx);
    });
    // SQLite never yields by itself, and requests share this process.
    await setImmediate();
  }
}
