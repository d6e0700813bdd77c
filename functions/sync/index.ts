import { createPurgeHandler } from '../../shared/access/purge.ts';
import { createBackfillHandler } from '../../shared/operations/backfill.ts';
import { loadAllParts, loadParts, type Feature } from '../../shared/platform/feature.ts';
import { discardHandler } from '../../shared/platform/jobs/discard.ts';
import { sweepJobs } from '../../shared/platform/jobs/sweep.ts';
import type { FeatureWork } from '../../shared/platform/jobs/worker.ts';
import { listDeclaredReplicas } from '../../shared/platform/replica/log.ts';
import { compactShardHandler } from '../../shared/platform/replica/snapshot.ts';
import { listDeclaredCollections } from '../../shared/platform/store/collection.ts';
import { loadAllRoutes } from '../registry.ts';

export async function loadWork(features: readonly Feature[]): Promise<FeatureWork[]> {
  // A collection or replica is declared by the module that uses it, so only after this are all of them known.
  const loadEverything = () => Promise.all([loadAllRoutes(), loadAllParts(features)]);
  const handlers = [
    compactShardHandler,
    discardHandler,
    createBackfillHandler(() => loadEverything().then(listDeclaredReplicas)),
    createPurgeHandler(() => loadEverything().then(listDeclaredCollections)),
  ];
  return [{ handlers, schedules: { sweep: sweepJobs } }, ...(await loadParts(features, 'syncWork'))];
}
