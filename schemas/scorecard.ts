import { Type, type Static, type TSchema } from '@sinclair/typebox';
import { Enum, Strict } from './common.ts';
import { KINDS, LIFECYCLES, RELATION_TYPES, TIERS } from './vocabulary.ts';

const text = (maxLength: number, description?: string) =>
  Type.Optional(Type.String({ minLength: 1, maxLength, description }));
const optionalList = <T extends TSchema>(item: T, description?: string) =>
  Type.Optional(Type.Array(item, { minItems: 1, maxItems: 100, description }));
const Word = Type.String({ minLength: 1, maxLength: 255 });
const number = (description: string) => Type.Optional(Type.Number({ description }));

const Name = Type.String({
  pattern: '^[a-z0-9][a-z0-9-]{0,62}$',
  patternErrorMessage: 'must be at most 63 lowercase letters, digits and hyphens',
});

const traits = {
  kinds: optionalList(Enum(KINDS)),
  types: optionalList(Word),
  tiers: optionalList(Enum(TIERS)),
  lifecycles: optionalList(Enum(LIFECYCLES)),
  tags: optionalList(Word),
  owners: optionalList(Word),
};

export const EntitySelector = Strict(
  { ...traits, except: Type.Optional(Strict(traits, { minProperties: 1 })) },
  { description: 'An entity must have one value of every list given, and must not match `except`.' },
);
export type EntitySelector = Static<typeof EntitySelector>;

const RUNTIME_FACTS = [
  'health',
  'replicas',
  'ready_replicas',
  'version',
  'image',
  'cluster',
  'environment',
] as const;
export type RuntimeFact = (typeof RUNTIME_FACTS)[number];

const condition = {
  field: text(500, 'A path in the entity, such as `description` or `spec.licenses.expires`.'),
  relation: Type.Optional(Enum([...RELATION_TYPES, 'dependencies', 'dependents'])),
  files: optionalList(Word, 'Paths or globs from the root of the repository, without case. One must exist.'),
  runtime: Type.Optional(Enum(RUNTIME_FACTS, { description: 'A fact of each Kubernetes workload.' })),
  deployment: Type.Optional(
    Enum(['status', 'version', 'created_at'], {
      description: 'A fact of the last deployment to each environment.',
    }),
  ),
  where: Type.Optional(EntitySelector),
  contains: text(2000, 'An RE2 pattern that one of the files must contain.'),
  environment: text(255, 'Looks at this environment only.'),
  oneOf: optionalList(Word),
  noneOf: optionalList(Word),
  includes: text(255, 'One of the values must be this.'),
  matches: text(2000, 'An RE2 pattern.'),
  min: number('The least value, or the fewest related entities.'),
  max: number('The greatest value, or the most related entities.'),
  minDaysLeft: number('The date must be at least so many days ahead.'),
  maxDaysOld: number('The date must be at most so many days ago.'),
  optional: Type.Optional(
    Type.Boolean({ description: 'With no value, the rule is skipped instead of failed.' }),
  ),
};
const RuleCondition = Strict(condition);
export type RuleCondition = Static<typeof RuleCondition>;

const RuleCheck = Strict({ ...condition, any: optionalList(RuleCondition, 'One of these must hold.') });
export type RuleCheck = Static<typeof RuleCheck>;

export const FIXABLE_FIELDS = ['description', 'owner', 'lifecycle', 'tier'] as const;
export type FixableField = (typeof FIXABLE_FIELDS)[number];

const RuleFix = Strict({
  file: text(255, 'A file to add to the repository.'),
  content: text(20_000, 'May hold placeholders such as `{{ entity.name }}`.'),
  field: Type.Optional(Enum(FIXABLE_FIELDS, { description: 'A field to set in the manifest.' })),
  value: text(1000, 'Without it, whoever asks for the fix gives the value.'),
});
export type RuleFix = Static<typeof RuleFix>;

const ScorecardRule = Strict({
  id: Name,
  title: Word,
  level: text(255, 'Without one, the rule counts for the percentage only.'),
  weight: Type.Optional(Type.Number({ exclusiveMinimum: 0, maximum: 1000 })),
  appliesTo: Type.Optional(EntitySelector),
  check: RuleCheck,
  remedy: Type.String({ minLength: 1, maxLength: 2000, 'x-remedy': 'Say what to do when the rule fails.' }),
  fix: Type.Optional(RuleFix),
});
export type ScorecardRule = Static<typeof ScorecardRule>;

export const ScorecardFile = Strict({
  $schema: text(4096),
  apiVersion: Type.Literal('portico/v1'),
  kind: Enum(['Scorecard']),
  metadata: Strict({ name: Name, title: text(255), description: text(2000) }),
  spec: Strict({
    enabled: Type.Optional(Type.Boolean()),
    levels: optionalList(Word, 'Lowest first.'),
    appliesTo: Type.Optional(EntitySelector),
    rules: Type.Array(ScorecardRule),
  }),
});
export type ScorecardFile = Static<typeof ScorecardFile>;
