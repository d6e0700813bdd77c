import { toBatches } from '../core/batches.ts';
import type { Context } from '../platform/context.ts';
import { isSameValue } from '../platform/digest.ts';
import { defineReplica } from '../platform/replica/log.ts';
import { publishEntry } from '../platform/replica/publish.ts';
import { defineCollection } from '../platform/store/collection.ts';

const PROBLEMS_PER_PLACE = 100;
const MESSAGE_LENGTH = 1000;

/** A whole scope, such as a repository, or one file in it. */
export interface ProblemPlace {
  scope: string;
  path?: string;
}

export interface StoredProblem {
  severity: 'error' | 'warning';
  message: string;
  line?: number;
  column?: number;
  field?: string;
  remedy?: string;
  url?: string;
  /** The one entity that it concerns. Without it, it concerns every entity from its place. */
  entity_key?: string;
}

export interface SourceFindings {
  problems: StoredProblem[];
  /** Why what the catalog has from this place may be out of date. */
  stale?: string;
  /** `owner/name`. */
  repo?: string;
  /** Who should see these besides the owners of the entities concerned, as `owner_ref`s. */
  owners?: string[];
}

export type ProblemSet = ProblemPlace & SourceFindings;

const problemSets = defineCollection<ProblemSet>()({
  name: 'problems',
  fields: ({ scope }) => ({ scope }),
  queries: { ofScope: { equal: ['scope'] } },
});

export const toPlaceId = ({ scope, path }: ProblemPlace): string => `${scope}\n${path ?? ''}`;

export const problemReplica = defineReplica<ProblemSet>({
  name: 'problems',
  shards: 2,
  async *scanSource({ store }) {
    for await (const set of store.scan(problemSets)) yield [toPlaceId(set), set];
  },
});

function toProblemSet(
  { scope, path }: ProblemPlace,
  findings: SourceFindings | null,
): ProblemSet | undefined {
  if (!findings || (findings.problems.length === 0 && !findings.stale)) return undefined;
  const { stale, repo, owners } = findings;
  const errorsFirst = findings.problems.toSorted((a, b) => a.severity.localeCompare(b.severity));
  const problems = errorsFirst
    .slice(0, PROBLEMS_PER_PLACE)
    .map((problem) => ({ ...problem, message: problem.message.slice(0, MESSAGE_LENGTH) }));
  const more = errorsFirst.length - problems.length;
  if (more > 0) problems.push({ severity: 'warning', message: `${more} more problems here are not listed` });
  return { scope, path, problems, stale, repo, owners };
}

/** Replaces the findings at each place; null clears them. Unchanged ones cost no write. */
export async function setManyProblems(
  ctx: Context,
  places: readonly (readonly [ProblemPlace, SourceFindings | null])[],
) {
  for (const batch of toBatches(places, { count: 30 })) {
    await ctx.store.transaction(async (tx) => {
      const before = await tx.getMany(
        problemSets,
        batch.map(([place]) => toPlaceId(place)),
      );
      for (const [at, [place, findings]] of batch.entries()) {
        const set = toProblemSet(place, findings);
        if (isSameValue(set, before[at])) continue;
        if (set) tx.put(problemSets, toPlaceId(place), set);
        else tx.delete(problemSets, toPlaceId(place));
        publishEntry(ctx, tx, problemReplica, toPlaceId(place), set ?? null);
      }
    });
  }
}

export const setProblems = (
  ctx: Context,
  place: ProblemPlace,
  findings: SourceFindings | null,
): Promise<void> => setManyProblems(ctx, [[place, findings]]);

export const loadScopeProblems = (ctx: Context, scope: string): Promise<ProblemSet[]> =>
  ctx.store.list(problemSets, 'ofScope', { equal: { scope } });

/** Clears every finding in a scope, as when its repository is gone. */
export async function clearProblems(ctx: Context, scope: string): Promise<void> {
  const sets = await loadScopeProblems(ctx, scope);
  await setManyProblems(
    ctx,
    sets.map((set) => [set, null]),
  );
}
