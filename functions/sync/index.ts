import { purgeHandler } from '../../shared/access/purge.ts';
import { backfillHandler } from '../../shared/operations/backfill.ts';
import { loadAllParts, loadParts, type Feature } from '../../shared/platform/feature.ts';
import { sweep } from '../../shared/platform/jobs/sweep.ts';
import type { Work } from '../../shared/platform/jobs/worker.ts';
import { declaredReplicas } from '../../shared/platform/replica/log.ts';
import { compactLaneHandler } from '../../shared/platform/replica/snapshot.ts';
import { declaredCollections } from '../../shared/platform/store/collection.ts';
import { loadAllRoutes } from '../registry.ts';

export async function loadWork(features: readonly Feature[]): Promise<Work[]> {
  // A collection or replica is declared by the module that uses it, so only after this are all of them known.
  const loadEverything = () => Promise.all([loadAllRoutes(), loadAllParts(features)]);
  const handlers = [
    compactLaneHandler,
    backfillHandler(() => loadEverything().then(declaredReplicas)),
    purgeHandler(() => loadEverything().then(declaredCollections)),
  ];
  return [{ handlers, schedules: { sweep } }, ...(await loadParts(features, 'syncWork'))];
}
