import type { DeploymentMatrix, MatrixCell, MatrixQuery } from '../../schemas/environments.ts';
import { toEntitySummary } from '../catalog/entity-index.ts';
import { listMatchedRows, matchFilters } from '../catalog/filter.ts';
import { foldCase } from '../core/reference.ts';
import { loadCurrentNames } from '../environments/deployment-names.ts';
import { stateReplica, toStateId } from '../environments/deployment-record.ts';
import type { Context } from '../platform/context.ts';
import { mapPage, toPage } from '../platform/paging.ts';
import { loadMirror } from '../platform/replica/mirror.ts';
import { loadRuntime } from './runtime.ts';

/** A row for each component that is deployed or running somewhere, in order of name. */
export async function loadDeploymentMatrix(ctx: Context, query: MatrixQuery): Promise<DeploymentMatrix> {
  const [matches, { environments, named }, runtime, { entries: standings }] = await Promise.all([
    matchFilters(ctx, { owner: query.owner, mine: query.mine }),
    loadCurrentNames(ctx),
    loadRuntime(ctx),
    loadMirror(ctx, stateReplica),
  ]);
  const environmentIds = new Set(environments.map(({ id }) => id));
  const deployed = new Set<string>();
  for (const { latest } of standings.values()) {
    if (environmentIds.has(latest.environment_id)) deployed.add(latest.component_id);
  }
  const text = foldCase(query.q?.trim() ?? '');
  const rows = listMatchedRows(matches)
    .filter(({ entity }) => deployed.has(entity.id) || runtime.isRunning(entity.id))
    .filter(({ entity }) => !text || foldCase(`${entity.name}\n${entity.title ?? ''}`).includes(text));

  function buildCells(component_id: string): MatrixCell[] {
    const places = runtime.listPlaces(component_id);
    return [...environments, undefined]
      .map((column) => {
        const standing = column && standings.get(toStateId({ component_id, environment_id: column.id }));
        const environment = column?.name ?? null;
        return {
          environment,
          latest: standing ? named(standing.latest) : null,
          current: standing?.current ? named(standing.current) : null,
          places: places.filter((place) => place.environment === environment),
        };
      })
      .filter((cell) => cell.latest ?? cell.places.length > 0);
  }

  const page = mapPage(toPage(rows, query), (row) => ({
    component: toEntitySummary(row),
    cells: buildCells(row.entity.id),
  }));
  return { ...page, environments };
}
