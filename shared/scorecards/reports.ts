import type { Page, Paging } from '../../schemas/common.ts';
import type {
  ScorecardDetail,
  ScorecardSummary,
  ScoredEntity,
  ScoredEntityQuery,
  TeamStanding,
  TrendPoint,
  TrendQuery,
} from '../../schemas/scorecard-api.ts';
import { summaryOf } from '../catalog/entity-index.ts';
import { ownerMatcher } from '../catalog/filter.ts';
import { ownerKey } from '../core/reference.ts';
import type { Context } from '../platform/context.ts';
import { notFound } from '../platform/errors.ts';
import { MINUTE } from '../platform/limits/units.ts';
import { mapPage, pageOf } from '../platform/paging.ts';
import { changeTotal } from '../platform/replica/freshness.ts';
import {
  BUILT_IN_DEFINITION,
  contentOf,
  isEnabled,
  labelOf,
  nameOf,
  titleOf,
  type Definition,
} from './definitions.ts';
import { versionOf } from './edit.ts';
import { evaluateAll, type Scored } from './evaluate.ts';
import { inputsOf } from './inputs.ts';
import { byOwner, byScorecard, standingOf } from './standings.ts';
import { trendOf } from './trend.ts';

interface Board {
  definition: Definition;
  scored: Scored[];
}

async function computeBoards(ctx: Context): Promise<Board[]> {
  const inputs = await inputsOf(ctx);
  const scored = byScorecard(await evaluateAll(inputs));
  return inputs.holders.map((definition) => ({ definition, scored: scored.get(definition) ?? [] }));
}

/** Evaluated again when any index has changed, or the minute has. */
async function boardsOf(ctx: Context, owner?: string): Promise<Board[]> {
  const cache = ctx.remember<{ key?: string; boards?: Promise<Board[]> }>(boardsOf, () => ({}));
  const key = `${await changeTotal(ctx)} ${Math.floor(ctx.clock.now() / MINUTE)}`;
  if (cache.key !== key || !cache.boards) {
    cache.key = key;
    cache.boards = computeBoards(ctx);
    cache.boards.catch(() => (cache.key = undefined));
  }
  const boards = await cache.boards;
  if (!owner) return boards;
  const isOwner = ownerMatcher(owner);
  const isOwned = ({ row: { entity } }: Scored) => entity.owner_ref && isOwner(ownerKey(entity.owner_ref));
  return boards.map(({ definition, scored }) => ({ definition, scored: scored.filter(isOwned) }));
}

async function boardOf(ctx: Context, name: string, owner?: string): Promise<Board> {
  const board = (await boardsOf(ctx, owner)).find(({ definition }) => nameOf(definition) === name);
  if (!board) throw notFound(`Scorecard ${name}`);
  return board;
}

function sourceOf(definition: Definition): ScorecardSummary['source'] {
  const { file, stale = false } = definition;
  if (file) return { type: 'file', label: labelOf(file), url: file.url, stale };
  return definition === BUILT_IN_DEFINITION
    ? { type: 'built_in', label: 'Built in', url: null, stale }
    : { type: 'api', label: 'Edited in Portico', url: null, stale };
}

const summarize = ({ definition, scored }: Board): ScorecardSummary => ({
  name: nameOf(definition),
  title: titleOf(definition),
  description: definition.scorecard.metadata.description ?? null,
  enabled: isEnabled(definition),
  source: sourceOf(definition),
  rule_count: definition.scorecard.spec.rules.length,
  ...standingOf(definition, scored),
});

export const listScorecards = async (ctx: Context, owner?: string): Promise<ScorecardSummary[]> =>
  (await boardsOf(ctx, owner)).map(summarize);

export async function describeScorecard(
  ctx: Context,
  name: string,
  owner?: string,
): Promise<ScorecardDetail> {
  const board = await boardOf(ctx, name, owner);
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
    content: contentOf(definition),
    version: versionOf(definition),
    rules: [...rules.values()],
  };
}

/** Best first. */
export async function listTeams(ctx: Context, name: string, paging: Paging): Promise<Page<TeamStanding>> {
  const { definition, scored } = await boardOf(ctx, name);
  const teams = [...byOwner(scored).values()].map((owned) => ({
    owner: owned[0]?.row.entity.owner_ref ?? null,
    ...standingOf(definition, owned),
  }));
  return pageOf(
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
  const { scored } = await boardOf(ctx, name, query.owner);
  const failures = ({ results }: Scored) =>
    results.filter(({ status }) => status === 'fail').map(({ rule: { id, title } }) => ({ id, title }));
  const matching = scored
    .filter((each) => !query.failing || failures(each).some(({ id }) => id === query.failing))
    .sort((a, b) => a.percent - b.percent);
  return mapPage(pageOf(matching, query), (each) => ({
    entity: summaryOf(each.row),
    percent: each.percent,
    level: each.level,
    failing: failures(each),
  }));
}

export const scorecardTrend = async (ctx: Context, name: string, query: TrendQuery): Promise<TrendPoint[]> =>
  trendOf(ctx, name, query, (await boardOf(ctx, name, query.owner)).scored);
