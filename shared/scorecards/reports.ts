import type { Page, Paging } from '../../schemas/common.ts';
import type {
  ScorecardDetail,
  ScorecardSummary,
  ScoredEntity,
  ScoredEntityQuery,
  TeamScoreStats,
  TrendPoint,
  TrendQuery,
} from '../../schemas/scorecard-api.ts';
import { toEntitySummary } from '../catalog/entity-index.ts';
import { createOwnerMatcher } from '../catalog/filter.ts';
import { toOwnerKey } from '../core/reference.ts';
import type { Context } from '../platform/context.ts';
import { notFound } from '../platform/errors.ts';
import { MINUTE } from '../platform/limits/units.ts';
import { mapPage, toPage } from '../platform/paging.ts';
import { loadChangeTotal } from '../platform/replica/freshness.ts';
import { getVersion } from './edit.ts';
import {
  BUILT_IN_DEFINITION,
  formatSource,
  getContent,
  getName,
  getTitle,
  isEnabled,
  type ScorecardRecord,
} from './internal/definitions.ts';
import { evaluateAll, type ScoredEvaluation } from './internal/evaluate.ts';
import { loadInputs } from './internal/inputs.ts';
import { groupByOwner, groupByScorecard, toScoreStats } from './internal/stats.ts';
import { loadTrend } from './internal/trend.ts';

interface Board {
  definition: ScorecardRecord;
  scored: ScoredEvaluation[];
}

async function computeBoards(ctx: Context): Promise<Board[]> {
  const inputs = await loadInputs(ctx);
  const scored = groupByScorecard(await evaluateAll(inputs));
  return inputs.holders.map((definition) => ({ definition, scored: scored.get(definition) ?? [] }));
}

/** Evaluated again when any index has changed, or the minute has. */
async function loadBoards(ctx: Context, owner?: string): Promise<Board[]> {
  const cache = ctx.memoize<{ key?: string; boards?: Promise<Board[]> }>(loadBoards, () => ({}));
  const key = `${await loadChangeTotal(ctx)} ${Math.floor(ctx.clock.now() / MINUTE)}`;
  if (cache.key !== key || !cache.boards) {
    cache.key = key;
    cache.boards = computeBoards(ctx);
    cache.boards.catch(() => (cache.key = undefined));
  }
  const boards = await cache.boards;
  if (!owner) return boards;
  const isOwner = createOwnerMatcher(owner);
  const isOwned = ({ row: { entity } }: ScoredEvaluation) =>
    entity.owner_ref && isOwner(toOwnerKey(entity.owner_ref));
  return boards.map(({ definition, scored }) => ({ definition, scored: scored.filter(isOwned) }));
}

async function loadBoard(ctx: Context, name: string, owner?: string): Promise<Board> {
  const board = (await loadBoards(ctx, owner)).find(({ definition }) => getName(definition) === name);
  if (!board) throw notFound(`Scorecard ${name}`);
  return board;
}

function describeSource(definition: ScorecardRecord): ScorecardSummary['source'] {
  const { file, stale = false } = definition;
  if (file) return { type: 'file', label: formatSource(file), url: file.url, stale };
  return definition === BUILT_IN_DEFINITION
    ? { type: 'built_in', label: 'Built in', url: null, stale }
    : { type: 'api', label: 'Edited in Portico', url: null, stale };
}

const summarize = ({ definition, scored }: Board): ScorecardSummary => ({
  name: getName(definition),
  title: getTitle(definition),
  description: definition.scorecard.metadata.description ?? null,
  enabled: isEnabled(definition),
  source: describeSource(definition),
  rule_count: definition.scorecard.spec.rules.length,
  ...toScoreStats(definition, scored),
});

export const listScorecards = async (ctx: Context, owner?: string): Promise<ScorecardSummary[]> =>
  (await loadBoards(ctx, owner)).map(summarize);

export async function describeScorecard(
  ctx: Context,
  name: string,
  owner?: string,
): Promise<ScorecardDetail> {
  const board = await loadBoard(ctx, name, owner);
  const { definition, scored } = board;
  const rules = new Map(
    definition.scorecard.spec.rules.map(({ id, title, level = null, remedy }) => [
      id,
      { id, title, level, remedy, passing: 0, failing: 0 },
    ]),
  );
  for (const { rule, status } of scored.flatMap(({ results }) => results)) {
    const tally = rules.get(rule.id);
    if (tally && status === 'pass') tally.passing++;
    if (tally && status === 'fail') tally.failing++;
  }
  return {
    ...summarize(board),
    content: getContent(definition),
    version: getVersion(definition),
    rules: [...rules.values()],
  };
}

/** Best first. */
export async function listTeams(ctx: Context, name: string, paging: Paging): Promise<Page<TeamScoreStats>> {
  const { definition, scored } = await loadBoard(ctx, name);
  const teams = [...groupByOwner(scored).values()].map((owned) => ({
    owner: owned[0]?.row.entity.owner_ref ?? null,
    ...toScoreStats(definition, owned),
  }));
  return toPage(
    teams.sort((a, b) => (b.percent ?? 0) - (a.percent ?? 0) || b.entities - a.entities),
    paging,
  );
}

/** Worst first. */
export async function listScored(
  ctx: Context,
  name: string,
  query: ScoredEntityQuery,
): Promise<Page<ScoredEntity>> {
  const { scored } = await loadBoard(ctx, name, query.owner);
  const listFailures = ({ results }: ScoredEvaluation) =>
    results.filter(({ status }) => status === 'fail').map(({ rule: { id, title } }) => ({ id, title }));
  const matching = scored
    .filter((each) => !query.failing || listFailures(each).some(({ id }) => id === query.failing))
    .sort((a, b) => a.percent - b.percent);
  return mapPage(toPage(matching, query), (each) => ({
    entity: toEntitySummary(each.row),
    percent: each.percent,
    level: each.level,
    failing: listFailures(each),
  }));
}

export const loadScorecardTrend = async (
  ctx: Context,
  name: string,
  query: TrendQuery,
): Promise<TrendPoint[]> => loadTrend(ctx, name, query, (await loadBoard(ctx, name, query.owner)).scored);
