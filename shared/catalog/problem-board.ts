import type { CatalogProblem, ProblemQuery } from '../../schemas/catalog-api.ts';
import type { Page } from '../../schemas/common.ts';
import { foldCase, toEntityKey, toOwnerKey } from '../core/reference.ts';
import type { Context } from '../platform/context.ts';
import { mapPage, toPage } from '../platform/paging.ts';
import { loadMirror, type MirrorView } from '../platform/replica/mirror.ts';
import { isRepositoryScope, type EntityClaim } from './claim.ts';
import { loadCatalog, toEntitySummary, type Catalog } from './entity-index.ts';
import { createOwnerMatcher } from './filter.ts';
import { listNameClashes } from './name-clashes.ts';
import { Ownership } from './ownership.ts';
import { problemReplica, type ProblemSet } from './problems.ts';
import { entityRecords } from './record.ts';
import type { ClaimProblem, EntityRow } from './rows.ts';

const ENTITIES_NAMED = 10;

/** Whether findings at `path` concern this source. An entity inferred from a repository gets those of all its files. */
const coversSource = (path: string | undefined, source: EntityRow['sources'][number]) =>
  path === undefined ||
  path === source.path ||
  (source.path === undefined && isRepositoryScope(source.scope));

/** Looks up the stored findings that concern an entity or a source. */
export class ProblemBoard implements MirrorView<ProblemSet> {
  /** By scope, and then by path. */
  private readonly scopes = new Map<string, Map<string | undefined, ProblemSet>>();

  apply(_id: string, set: ProblemSet | undefined, previous: ProblemSet | undefined): void {
    const { scope = '', path } = set ?? previous ?? {};
    const sets = this.scopes.get(scope) ?? new Map<string | undefined, ProblemSet>();
    if (set) sets.set(path, set);
    else sets.delete(path);
    if (sets.size > 0) this.scopes.set(scope, sets);
    else this.scopes.delete(scope);
  }

  all(): ProblemSet[] {
    return [...this.scopes.values()].flatMap((sets) => [...sets.values()]);
  }

  listByScope(scope: string): ProblemSet[] {
    return [...(this.scopes.get(scope)?.values() ?? [])];
  }

  listByEntity(row: EntityRow): ClaimProblem[] {
    const found = new Set<ProblemSet>();
    for (const source of row.sources) {
      this.scopes.get(source.scope)?.forEach((set) => coversSource(set.path, source) && found.add(set));
    }
    const stored = [...found].flatMap(({ problems, repo, path }) =>
      problems
        .filter(({ entity_key }) => !entity_key || entity_key === toEntityKey(row.entity))
        .map((problem) => ({ ...problem, repo, path })),
    );
    return [...(row.problems ?? []), ...stored];
  }

  findStaleReason({ scope, source }: EntityClaim): string | undefined {
    const [own, parent] = [this.scopes.get(scope), this.scopes.get(source.parent_scope ?? scope)];
    return own?.get(source.path)?.stale ?? own?.get(undefined)?.stale ?? parent?.get(undefined)?.stale;
  }
}

export const loadProblemBoard = async (ctx: Context): Promise<ProblemBoard> =>
  (await loadMirror(ctx, problemReplica)).view(ProblemBoard);

export interface LocatedProblem {
  problem: ClaimProblem;
  rows: readonly EntityRow[];
  owners: string[];
}

export function locateProblem(
  problem: ClaimProblem,
  rows: readonly EntityRow[],
  others: string[] = [],
): LocatedProblem {
  // In a conflict, each side's problem belongs to the owner that its own file names.
  const owners = problem.owner ? [problem.owner] : rows.flatMap(({ entity }) => entity.owner_ref ?? []);
  return { problem, rows, owners: [...new Set([...owners, ...others])] };
}

export function describeProblem({ problem, rows, owners }: LocatedProblem): CatalogProblem {
  return {
    severity: problem.severity,
    repo: problem.repo ?? null,
    path: problem.path ?? null,
    line: problem.line ?? null,
    message: problem.message,
    column: problem.column ?? null,
    field: problem.field || null,
    remedy: problem.remedy ?? null,
    url: problem.url ?? null,
    owners,
    entities: rows.slice(0, ENTITIES_NAMED).map(toEntitySummary),
  };
}

function listAllProblems(catalog: Catalog, board: ProblemBoard): LocatedProblem[] {
  const ownProblems = [...catalog.rowsWithProblems].flatMap((row) =>
    (row.problems ?? []).map((each) => locateProblem(each, [row])),
  );
  const stored = board.all().flatMap(({ scope, path, repo, problems, owners }) => {
    const isFromHere = ({ sources }: EntityRow) =>
      sources.some((source) => source.scope === scope && coversSource(path, source));
    let fromHere: EntityRow[] | undefined;
    return problems.map((problem) => {
      const rows = problem.entity_key
        ? [catalog.byKey(problem.entity_key) ?? []].flat()
        : (fromHere ??= catalog.listByScope(scope).filter(isFromHere));
      return locateProblem({ ...problem, repo, path }, rows, owners);
    });
  });
  return [...ownProblems, ...stored];
}

/** Only an entity's record says which file it is from. Clashes are few, so their records are read. */
async function loadNameClashes({ store }: Context, catalog: Catalog): Promise<LocatedProblem[]> {
  const rows = catalog.listSharingNames().filter((row) => listNameClashes(catalog, row).length > 0);
  const records = await store.getMany(
    entityRecords,
    rows.map(({ entity }) => toEntityKey(entity)),
  );
  return rows.flatMap((row, at) =>
    listNameClashes(catalog, row, records[at]).map((each) => locateProblem(each, [row])),
  );
}

const compareProblems = ({ problem: a }: LocatedProblem, { problem: b }: LocatedProblem) =>
  a.severity.localeCompare(b.severity) ||
  (a.repo ?? '').localeCompare(b.repo ?? '') ||
  (a.path ?? '').localeCompare(b.path ?? '') ||
  (a.line ?? 0) - (b.line ?? 0) ||
  a.message.localeCompare(b.message);

/** Errors first, then by repository, file and line. */
export async function listProblems(ctx: Context, query: ProblemQuery): Promise<Page<CatalogProblem>> {
  const [catalog, board] = await Promise.all([loadCatalog(ctx), loadProblemBoard(ctx)]);
  const ownership = query.mine ? new Ownership(ctx.actor, catalog) : undefined;
  const isOwner = query.owner ? createOwnerMatcher(query.owner) : undefined;
  const matching = [...listAllProblems(catalog, board), ...(await loadNameClashes(ctx, catalog))].filter(
    ({ problem, owners }) =>
      (!query.severity || problem.severity === query.severity) &&
      (!query.repo || foldCase(problem.repo ?? '') === foldCase(query.repo)) &&
      (!isOwner || owners.some((owner) => isOwner(toOwnerKey(owner)))) &&
      (!ownership || owners.some((owner) => ownership.isMine(owner))),
  );
  return mapPage(toPage(matching.sort(compareProblems), query), describeProblem);
}
