import type { EntityScore } from '../../schemas/catalog-api.ts';
import { setProblems, type StoredProblem } from '../catalog/problems.ts';
import { scoreReplica } from '../catalog/scores.ts';
import { toBatches } from '../core/batches.ts';
import { repositoryRecords, repositoryReplica, saveRepository } from '../crawl/records.ts';
import { requestCrawl } from '../crawl/requests.ts';
import type { Context } from '../platform/context.ts';
import { scorecardLimits } from '../platform/limits/scorecards.ts';
import { expireReplicas } from '../platform/replica/freshness.ts';
import { loadMirror } from '../platform/replica/mirror.ts';
import { publishEntry } from '../platform/replica/publish.ts';
import { definitionReplica, formatSource, getName, isEnabled } from './internal/definitions.ts';
import { evaluateAll, toScores } from './internal/evaluate.ts';
import { loadInputs, loadStoredInputs, type ScoringInputs } from './internal/inputs.ts';
import { collectFileChecks, factReplica } from './internal/repository-facts.ts';
import { groupByScorecard } from './internal/stats.ts';
import { recordDay } from './internal/trend.ts';

const SCORES_PER_COMMIT = 5000;
const CRAWLS_PER_COMMIT = 100;

async function publishScores(ctx: Context, scores: Map<string, EntityScore>): Promise<void> {
  const { entries } = await loadMirror(ctx, scoreReplica);
  const changed = [...new Set([...scores.keys(), ...entries.keys()])].filter((id) => {
    const [before, after] = [entries.get(id), scores.get(id)];
    return before?.percent !== after?.percent || before?.level !== after?.level;
  });
  for (const batch of toBatches(changed, { count: SCORES_PER_COMMIT })) {
    await ctx.store.transaction((tx) => {
      for (const id of batch) publishEntry(ctx, tx, scoreReplica, id, scores.get(id) ?? null);
    });
  }
}

/**
 * Has the crawler look again at repositories that a new rule about files has not been tried on.
 * One with no fingerprint is failing or waiting already, and is left to the crawler, so this cannot loop.
 */
async function recrawlForNewRules(ctx: Context, { scorecards }: ScoringInputs): Promise<void> {
  const keys = [...collectFileChecks(scorecards).keys()];
  const behind = [...(await loadMirror(ctx, factReplica)).entries]
    .filter(([, { found }]) => keys.some((key) => !(key in found)))
    .map(([id]) => id);
  if (behind.length === 0 || !ctx.config.github) return;
  const { entries } = await loadMirror(ctx, repositoryReplica);
  const settled = behind.filter((id) => entries.get(id)?.fingerprint && !entries.get(id)?.stale);
  for (const batch of toBatches(settled, { count: CRAWLS_PER_COMMIT })) {
    await ctx.store.transaction(async (tx) => {
      for (const record of await tx.getMany(repositoryRecords, batch)) {
        if (!record) continue;
        saveRepository(ctx, tx, record.repository.id, { ...record, fingerprint: undefined });
        requestCrawl(ctx, tx, record.repository);
      }
    });
  }
}

/** Which files are left out depends on all the others, so no one repository's crawl can tell. */
async function reportUnused(ctx: Context, { holders, scorecards }: ScoringInputs): Promise<void> {
  const stored = [...(await loadMirror(ctx, definitionReplica)).entries.values()];
  const problems = stored.flatMap((definition): StoredProblem | [] => {
    const { id, file } = definition;
    const holder = holders.find((each) => getName(each) === getName(definition));
    if (!file || !holder?.file) return [];
    const toProblem = (cause: string, remedy: string) => {
      const message = `The scorecard in ${formatSource(file)} is not used: ${cause}`;
      return { severity: 'error' as const, message, remedy, url: file.url };
    };
    if (holder.id !== id)
      return toProblem(
        `${formatSource(holder.file)} already has the name ${getName(holder)}`,
        'Rename one of them.',
      );
    if (!isEnabled(holder) || scorecards.includes(holder)) return [];
    return toProblem(`at most ${scorecardLimits.scorecards} can be enabled at once`, 'Disable another.');
  });
  await setProblems(ctx, { scope: 'scorecards' }, { problems });
}

/** Scores every entity in memory, and writes only what differs from before. */
export async function scoreCatalog(ctx: Context): Promise<void> {
  // The change that asked for this may be another instance's, and under a second old.
  expireReplicas(ctx);
  const inputs = await loadInputs(ctx);
  const all = await evaluateAll(inputs);
  await publishScores(ctx, toScores(all));
  await recordDay(ctx, groupByScorecard(all));
  await recrawlForNewRules(ctx, inputs);
  await reportUnused(ctx, inputs);
}

export const computeScores = async (ctx: Context): Promise<Map<string, EntityScore>> =>
  toScores(await evaluateAll(await loadStoredInputs(ctx)));
