import type { Matrix, MatrixCell, MatrixQuery } from '../../schemas/environments.ts';
import { summaryOf } from '../catalog/entity-index.ts';
import { matchFilters, rowsOf } from '../catalog/filter.ts';
import { fold } from '../core/reference.ts';
import { presentNames } from '../environments/deployment-names.ts';
import { standingId, standingReplica } from '../environments/deployment-record.ts';
import type { Context } from '../platform/context.ts';
import { mapPage, pageOf } from '../platform/paging.ts';
import { mirrorOf } from '../platform/replica/mirror.ts';
import { runtimeOf } from './runtime.ts';

/** A row for each component that is deployed or running somewhere, in order of name. */
export async function deploymentMatrix(ctx: Context, query: MatrixQuery): Promise<Matrix> {
  const [matches, { environments, named }, runtime, { entries: standings }] = await Promise.all([
    matchFilters(ctx, { owner: query.owner, mine: query.mine }),
    presentNames(ctx),
    runtimeOf(ctx),
    mirrorOf(ctx, standingReplica),
  ]);
  const environmentIds = new Set(environments.map(({ id }) => id));
  const deployed = new Set<string>();
  for (const { latest } of standings.values()) {
    if (environmentIds.has(latest.environment_id)) deployed.add(latest.component_id);
  }
  const text = fold(query.q?.trim() ?? '');
  const rows = rowsOf(matches)
    .filter(({ entity }) => deployed.has(entity.id) || runtime.isRunning(entity.id))
    .filter(({ entity }) => !text || fold(`${entity.name}\n${entity.title ?? ''}`).includes(text));

  function cellsOf(component_id: string): MatrixCell[] {
    const places = runtime.placesOf(component_id);
    return [...environments, undefined]
      .map((column) => {
        const standing = column && standings.get(standingId({ component_id, environment_id: column.id }));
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

  const page = mapPage(pageOf(rows, query), (row) => ({
    component: summaryOf(row),
    cells: cellsOf(row.entity.id),
  }));
  return { ...page, environments };
}
