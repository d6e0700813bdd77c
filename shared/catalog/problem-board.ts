import type { Problem, ProblemQuery } from '../../schemas/catalog-api.ts';
import type { Page } from '../../schemas/common.ts';
import { fold, keyOf, ownerKey } from '../core/reference.ts';
import type { Context } from '../platform/context.ts';
import { mapPage, pageOf } from '../platform/paging.ts';
import { mirrorOf, type View } from '../platform/replica/mirror.ts';
import { isRepositoryScope, type Claim } from './claim.ts';
import { catalogOf, summaryOf, type Catalog } from './entity-index.ts';
import { ownerMatcher } from './filter.ts';
import { nameClashes } from './name-clashes.ts';
import { Ownership } from './ownership.ts';
import { problemReplica, type ProblemSet } from './problems.ts';
import { entityRecords } from './record.ts';
import type { ClaimProblem, EntityRow } from './rows.ts';

const ENTITIES_NAMED = 10;

/** Whether findings at `path` concern an entity that has this source. A guess at a repository stands for all its files. */
const covers = (path: string | undefined, source: EntityRow['sources'][number]) =>
  path === undefined ||
  path === source.path ||
  (source.path === undefined && isRepositoryScope(source.scope));

/** Looks up the stored findings that concern an entity or a source. */
export class ProblemBoard implements View<ProblemSet> {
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

  ofScope(scope: string): ProblemSet[] {
    return [...(this.scopes.get(scope)?.values() ?? [])];
  }

  about(row: EntityRow): ClaimProblem[] {
    const found = new Set<ProblemSet>();
    for (const source of row.sources) {
      this.scopes.get(source.scope)?.forEach((set) => covers(set.path, source) && found.add(set));
    }
    const stored = [...found].flatMap(({ problems, repo, path }) =>
      problems
        .filter(({ entity_key }) => !entity_key || entity_key === keyOf(row.entity))
        .map((problem) => ({ ...problem, repo, path })),
    );
    return [...(row.problems ?? []), ...stored];
  }

  staleReason({ scope, source }: Claim): string | undefined {
    const [own, parent] = [this.scopes.get(scope), this.scopes.get(source.parent_scope ?? scope)];
    return own?.get(source.path)?.stale ?? own?.get(undefined)?.stale ?? parent?.get(undefined)?.stale;
  }
}

export const problemBoardOf = async (ctx: Context): Promise<ProblemBoard> =>
  (await mirrorOf(ctx, problemReplica)).view(ProblemBoard);

export interface LocatedProblem {
  problem: ClaimProblem;
  rows: readonly EntityRow[];
  owners: string[];
}

export function locate(
  problem: ClaimProblem,
  rows: readonly EntityRow[],
  others: string[] = [],
): LocatedProblem {
  // In a conflict, each side's problem belongs to the owner that its own file names.
  const owners = problem.owner ? [problem.owner] : rows.flatMap(({ entity }) => entity.owner_ref ?? []);
  return { problem, rows, owners: [...new Set([...owners, ...others])] };
}

export function presentProblem({ problem, rows, owners }: LocatedProblem): Problem {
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
    entities: rows.slice(0, ENTITIES_NAMED).map(summaryOf),
  };
}

function allProblems(catalog: Catalog, board: ProblemBoard): LocatedProblem[] {
  const ownProblems = [...catalog.troubled].flatMap((row) =>
    (row.problems ?? []).map((each) => locate(each, [row])),
  );
  const stored = board.all().flatMap(({ scope, path, repo, problems, owners }) => {
    const isFromHere = ({ sources }: EntityRow) =>
      sources.some((source) => source.scope === scope && covers(path, source));
    let fromHere: EntityRow[] | undefined;
    return problems.map((problem) => {
      const rows = problem.entity_key
        ? [catalog.byKey(problem.entity_key) ?? []].flat()
        : (fromHere ??= catalog.ofScope(scope).filter(isFromHere));
      return locate({ ...problem, repo, path }, rows, owners);
    });
  });
  return [...ownProblems, ...stored];
}

/** Only an entity's record says which file it is from. Clashes are few, so their records are read. */
async function allNameClashes({ store }: Context, catalog: Catalog): Promise<LocatedProblem[]> {
  const rows = catalog.sharingNames().filter((row) => nameClashes(catalog, row).length > 0);
  const records = await store.getMany(
    entityRecords,
    rows.map(({ entity }) => keyOf(entity)),
  );
  return rows.flatMap((row, at) => nameClashes(catalog, row, records[at]).map((each) => locate(each, [row])));
}

const byPlace = ({ problem: a }: LocatedProblem, { problem: b }: LocatedProblem) =>
  a.severity.localeCompare(b.severity) ||
  (a.repo ?? '').localeCompare(b.repo ?? '') ||
  (a.path ?? '').localeCompare(b.path ?? '') ||
  (a.line ?? 0) - (b.line ?? 0) ||
  a.message.localeCompare(b.message);

/** Errors first, then by repository, file and line. */
export async function listProblems(ctx: Context, query: ProblemQuery): Promise<Page<Problem>> {
  const [catalog, board] = await Promise.all([catalogOf(ctx), problemBoardOf(ctx)]);
  const ownership = query.mine ? new Ownership(ctx.actor, catalog) : undefined;
  const isOwner = query.owner ? ownerMatcher(query.owner) : undefined;
  const matching = [...allProblems(catalog, board), ...(await allNameClashes(ctx, catalog))].filter(
    ({ problem, owners }) =>
      (!query.severity || problem.severity === query.severity) &&
      (!query.repo || fold(problem.repo ?? '') === fold(query.repo)) &&
      (!isOwner || owners.some((owner) => isOwner(ownerKey(owner)))) &&
      (!ownership || owners.some((owner) => ownership.isMine(owner))),
  );
  return mapPage(pageOf(matching.sort(byPlace), query), presentProblem);
}
