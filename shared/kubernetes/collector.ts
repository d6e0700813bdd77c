import { foldCase } from '../core/reference.ts';
import type { Collector, RepositoryIdentity, RepositoryView } from '../crawl/collector.ts';
import type { Context } from '../platform/context.ts';
import { loadMirror } from '../platform/replica/mirror.ts';
import { BACKSTAGE_ID } from './internal/annotations.ts';
import { loadClusters } from './internal/cluster-record.ts';
import type { EntityFile } from './internal/entity-file-record.ts';
import { requestClusterSync } from './internal/jobs.ts';
import { placeReplica } from './internal/place.ts';
import { refetchEntityFiles } from './internal/refresh-entity-files.ts';

const isLinkedTo = ({ id, full_name }: RepositoryIdentity, { fetched, locations }: EntityFile) =>
  fetched?.repository_id === id || locations.some(({ repo }) => repo === full_name.toLowerCase());

/** The crawl has listed the default branch, so a file that it shows unchanged needs no request. */
function isUnchanged({ repository, files, forced }: RepositoryView, { fetched, error }: EntityFile): boolean {
  if (forced || error || !fetched) return false;
  const { path } = fetched.location;
  return fetched.source_path === `${repository.full_name}/${path}` && files.get(path)?.sha === fetched.sha;
}

/** Whether the repository defines an entity whose name or Backstage id matches a workload's. */
async function concernsWorkloads(ctx: Context, { entities }: RepositoryView): Promise<boolean> {
  const { entries: places } = await loadMirror(ctx, placeReplica);
  const names = new Set(
    entities
      .flatMap(({ draft: { name, annotations } }) => [name, annotations?.[BACKSTAGE_ID] ?? name])
      .map(foldCase),
  );
  return [...places.values()].some(({ name, annotated, manifest }) =>
    [name, annotated.backstage_id, manifest?.draft.name].some(
      (each) => each !== undefined && names.has(foldCase(each)),
    ),
  );
}

/** Fetches linked entity files again, and lets workloads merge with the entities that a crawl has brought. */
export const collector: Collector = {
  name: 'kubernetes',
  async collect(ctx, view) {
    const clusters = [...(await loadClusters(ctx)).values()];
    if (clusters.length === 0) return {};
    await refetchEntityFiles(ctx, (file) => isLinkedTo(view.repository, file) && !isUnchanged(view, file));
    // A snapshot that is being applied may have looked at the catalog before this repository was in it.
    if (clusters.some(({ waiting }) => waiting.length > 0) || (await concernsWorkloads(ctx, view))) {
      await ctx.store.transaction((tx) => requestClusterSync(ctx, tx));
    }
    return {};
  },
  remove: (ctx, repository) => refetchEntityFiles(ctx, (file) => isLinkedTo(repository, file)),
};
