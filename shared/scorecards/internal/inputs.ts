import type { Deployment } from '../../../schemas/environments.ts';
import type { RuntimeWorkload } from '../../../schemas/kubernetes.ts';
import { toRepositoryScope } from '../../catalog/claim.ts';
import { Catalog, loadCatalog, type RelationEdge } from '../../catalog/entity-index.ts';
import { entityReplica, type EntityRow } from '../../catalog/rows.ts';
import { stateReplica } from '../../environments/deployment-record.ts';
import { loadRuntime } from '../../kubernetes/runtime.ts';
import type { Context } from '../../platform/context.ts';
import type { Replica } from '../../platform/replica/log.ts';
import { loadMirror } from '../../platform/replica/mirror.ts';
import {
  definitionReplica,
  listActive,
  listConditions,
  pickHolders,
  type ScorecardRecord,
} from './definitions.ts';
import { factReplica, type RepositoryFacts } from './repository-facts.ts';

/** All that rules can look at. Asking about any number of entities reads nothing more. */
export interface ScoringInputs {
  /** Epoch milliseconds. */
  now: number;
  catalog: Catalog;
  /** The holder of each name, enabled or not. */
  holders: ScorecardRecord[];
  scorecards: ScorecardRecord[];
  /** By id. */
  repositories: ReadonlyMap<string, RepositoryFacts>;
  /** The repository with the entity's code: the one that `scm` names, else the one that describes it. */
  findRepository: (row: EntityRow) => RepositoryFacts | 'unread' | undefined;
  listWorkloads: (entityId: string) => RuntimeWorkload[];
  listDeployments: (entityId: string) => Deployment[];
}

type Loader = <T>(ctx: Context, replica: Replica<T>) => Promise<ReadonlyMap<string, T>>;

const loadFromMirror: Loader = async (ctx, replica) => (await loadMirror(ctx, replica)).entries;

async function loadFromStore<T>(ctx: Context, replica: Replica<T>): Promise<Map<string, T>> {
  const entries = new Map<string, T>();
  for await (const [id, value] of replica.scanSource(ctx)) entries.set(id, value);
  return entries;
}

/** Undefined for a scope that is no repository's. */
export function parseRepositoryId({ scope }: { scope: string }): number | undefined {
  const id = Number(scope.slice(scope.indexOf(':') + 1));
  return scope === toRepositoryScope(id) ? id : undefined;
}

function createRepositoryFinder(byId: ReadonlyMap<string, RepositoryFacts>): ScoringInputs['findRepository'] {
  let byName: Map<string, RepositoryFacts> | undefined;
  return ({ entity: { scm }, sources }) => {
    const id = sources.map(parseRepositoryId).find((each) => each !== undefined);
    const own = id === undefined ? undefined : (byId.get(String(id)) ?? 'unread');
    const named = scm.owner && scm.repo && `${scm.owner}/${scm.repo}`;
    if (!named || (typeof own === 'object' && own.name === named)) return own;
    byName ??= new Map([...byId.values()].map((facts) => [facts.name.toLowerCase(), facts]));
    return byName.get(named.toLowerCase()) ?? own;
  };
}

async function loadLastDeployments(ctx: Context, load: Loader): Promise<Map<string, Deployment[]>> {
  const byEntity = new Map<string, Deployment[]>();
  for (const { latest } of (await load(ctx, stateReplica)).values()) {
    byEntity.set(latest.component_id, [...(byEntity.get(latest.component_id) ?? []), latest]);
  }
  return byEntity;
}

/** Finding an entity's referrers resolves all their relations, which is quadratic without this cache. */
function memoizeRelations(catalog: Catalog): Catalog {
  const known = new Map<EntityRow, RelationEdge[]>();
  const outgoing = (row: EntityRow) => {
    const edges = known.get(row) ?? catalog.outgoing(row);
    known.set(row, edges);
    return edges;
  };
  return new Proxy(catalog, {
    get: (target, key): unknown => (key === 'outgoing' ? outgoing : Reflect.get(target, key)),
  });
}

async function gatherInputs(ctx: Context, catalog: Catalog, load: Loader): Promise<ScoringInputs> {
  const [definitions, facts] = await Promise.all([load(ctx, definitionReplica), load(ctx, factReplica)]);
  const holders = pickHolders(ctx, definitions.values());
  const scorecards = listActive(holders);
  const conditions = scorecards.flatMap(listConditions);
  const [runtime, deployments] = await Promise.all([
    conditions.some((each) => each.runtime) ? loadRuntime(ctx) : undefined,
    conditions.some((each) => each.deployment) ? loadLastDeployments(ctx, load) : undefined,
  ]);
  return {
    now: ctx.clock.now(),
    catalog: memoizeRelations(catalog),
    holders,
    scorecards,
    repositories: facts,
    findRepository: createRepositoryFinder(facts),
    listWorkloads: (id) => runtime?.listPlaces(id) ?? [],
    listDeployments: (id) => deployments?.get(id) ?? [],
  };
}

export const loadInputs = async (ctx: Context): Promise<ScoringInputs> =>
  gatherInputs(ctx, await loadCatalog(ctx), loadFromMirror);

/** For a rebuild, when the indexes may be the very thing that is broken. */
export async function loadStoredInputs(ctx: Context): Promise<ScoringInputs> {
  const catalog = new Catalog();
  for await (const [id, row] of entityReplica.scanSource(ctx)) catalog.apply(id, row);
  return gatherInputs(ctx, catalog, loadFromStore);
}
