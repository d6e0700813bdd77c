import { Type, type Static } from '@sinclair/typebox';
import { EntityScore, EntitySummary } from './catalog-api.ts';
import { Enum, Nullable, pagingQuery, Strict } from './common.ts';
import { FIXABLE_FIELDS } from './scorecard.ts';

const Text = Type.String();
const Count = Type.Integer();
const Percent = Nullable(Type.Number({ description: 'Null while no rule counts.' }));
const owner = Type.Optional(
  Type.String({ maxLength: 512, description: 'Counts only what this owner owns.' }),
);

export const OwnerQuery = Type.Object({ owner });

const ScoreStats = Type.Object({
  entities: Count,
  percent: Percent,
  levels: Type.Array(Type.Object({ level: Nullable(Text), entities: Count }), {
    description: 'Lowest first, starting with those that have reached no level.',
  }),
});
export type ScoreStats = Static<typeof ScoreStats>;

export const ScorecardSummary = Type.Object({
  name: Text,
  title: Text,
  description: Nullable(Text),
  enabled: Type.Boolean(),
  source: Type.Object({
    type: Enum(['built_in', 'api', 'file']),
    label: Text,
    url: Nullable(Text),
    stale: Type.Boolean({ description: 'The file is broken, and this is its last good version.' }),
  }),
  rule_count: Count,
  ...ScoreStats.properties,
});
export type ScorecardSummary = Static<typeof ScorecardSummary>;

const rule = { id: Text, title: Text, level: Nullable(Text), remedy: Text };

export const ScorecardDetail = Type.Object({
  ...ScorecardSummary.properties,
  content: Type.String({ description: 'Its YAML.' }),
  version: Text,
  rules: Type.Array(Type.Object({ ...rule, passing: Count, failing: Count })),
});
export type ScorecardDetail = Static<typeof ScorecardDetail>;

export const NewScorecard = Strict({ content: Type.String({ description: 'YAML.' }) });
export const ChangedScorecard = Strict({
  ...NewScorecard.properties,
  version: Type.Optional(
    Type.String({ description: 'The save is refused if this is no longer the version.' }),
  ),
});
export type ChangedScorecard = Static<typeof ChangedScorecard>;

export const TeamScoreStats = Type.Object({ owner: Nullable(Text), ...ScoreStats.properties });
export type TeamScoreStats = Static<typeof TeamScoreStats>;
export const TeamQuery = Type.Object(pagingQuery());

export const ScoredEntityQuery = Type.Object({
  owner,
  failing: Type.Optional(Type.String({ description: 'Only those that fail the rule with this id.' })),
  ...pagingQuery(),
});
export type ScoredEntityQuery = Static<typeof ScoredEntityQuery>;
export const ScoredEntity = Type.Object({
  entity: EntitySummary,
  ...EntityScore.properties,
  failing: Type.Array(Type.Object({ id: Text, title: Text })),
});
export type ScoredEntity = Static<typeof ScoredEntity>;

export const TrendQuery = Type.Object({
  owner,
  days: Type.Integer({ minimum: 1, maximum: 400, default: 30 }),
});
export type TrendQuery = Static<typeof TrendQuery>;
export const TrendPoint = Type.Object({
  date: Type.String({ format: 'date' }),
  entities: Count,
  percent: Type.Number(),
});
export type TrendPoint = Static<typeof TrendPoint>;

export const FixOffer = Type.Object({
  repository: Text,
  path: Text,
  asks_for: Nullable(Enum(FIXABLE_FIELDS, { description: 'The request must give this as `value`.' })),
});
export type FixOffer = Static<typeof FixOffer>;

export const RuleResult = Type.Object({
  ...rule,
  status: Enum(['pass', 'fail', 'skipped', 'pending']),
  reason: Nullable(Text),
  fix: Nullable(FixOffer),
});
export type RuleResult = Static<typeof RuleResult>;

export const EntityScorecards = Type.Object({
  score: Nullable(EntityScore),
  scorecards: Type.Array(
    Type.Object({
      name: Text,
      title: Text,
      percent: Percent,
      level: Nullable(Text),
      next_level: Nullable(Text),
      rules: Type.Array(RuleResult),
    }),
  ),
  adoption: Nullable(FixOffer),
});
export type EntityScorecards = Static<typeof EntityScorecards>;

export const FixRequest = Strict({
  scorecard: Text,
  rule: Text,
  value: Type.Optional(Type.String({ maxLength: 1000 })),
});
export type FixRequest = Static<typeof FixRequest>;

export const FixStarted = Type.Object({
  run_id: Nullable(Type.String({ description: 'The run that opens the pull request.' })),
  pull_request_url: Nullable(
    Type.String({ description: 'Given instead of a run when one is already open.' }),
  ),
});
export type FixStarted = Static<typeof FixStarted>;
