import { Type, type Static } from '@sinclair/typebox';
import { Enum, Strict } from './common.ts';
import { KINDS, MANIFEST_FORMATS } from './vocabulary.ts';

export const SEVERITIES = ['error', 'warning'] as const;

/** One broken rule in a file. Lines and columns count from 1. */
export const Diagnostic = Type.Object({
  severity: Enum(SEVERITIES),
  field: Type.String(),
  message: Type.String(),
  line: Type.Integer(),
  column: Type.Integer(),
  remedy: Type.Optional(Type.String()),
});
export type Diagnostic = Static<typeof Diagnostic>;

export const OUTPUT_FORMATS = ['portico', 'backstage', 'shoehorn'] as const;
export type OutputFormat = (typeof OUTPUT_FORMATS)[number];

/** With a raw file as the body, these go in the query. */
export const ManifestOptions = Type.Object({
  path: Type.Optional(
    Type.String({ maxLength: 4096, description: "The file's path from the root of its repository." }),
  ),
  strict: Type.Optional(
    Type.Boolean({ description: 'With `false`, only what costs an entity is an error.' }),
  ),
});
const content = Type.String({ description: 'The text of the file. The body may also be the file itself.' });
export const ManifestRequest = Strict({ content, ...ManifestOptions.properties });

export const ConversionOptions = Type.Object({
  ...ManifestOptions.properties,
  to: Type.Optional(Enum(OUTPUT_FORMATS, { description: 'By default, `portico`.' })),
});
export const ConversionRequest = Strict({
  content,
  ...ConversionOptions.properties,
  targetType: Type.Optional(Enum(OUTPUT_FORMATS, { description: "Shoehorn's name for `to`." })),
});

const identity = { kind: Enum(KINDS), namespace: Type.String(), name: Type.String(), line: Type.Integer() };

export const SKIP_REASONS = ['skeleton', 'mold', 'scorecard', 'not-a-manifest'] as const;
export type SkipReason = (typeof SKIP_REASONS)[number];

export const ManifestValidation = Type.Object({
  valid: Type.Boolean({ description: 'There are no errors. Warnings are allowed.' }),
  errors: Type.Array(Diagnostic),
  warnings: Type.Array(Diagnostic),
  entities: Type.Array(Type.Object({ ...identity, format: Enum(MANIFEST_FORMATS) }), {
    description: 'What would be imported.',
  }),
  skipped: Type.Optional(
    Enum(SKIP_REASONS, { description: 'What the file is, when it describes no entities.' }),
  ),
});
export type ManifestValidation = Static<typeof ManifestValidation>;

export const ANALYSIS_CATEGORIES = ['documentation', 'metadata', 'relationships', 'interfaces'] as const;
export type AnalysisCategory = (typeof ANALYSIS_CATEGORIES)[number];

/** Most urgent first. */
export const PRIORITIES = ['high', 'medium', 'low'] as const;

const Score = Type.Integer({ minimum: 0, maximum: 100 });

const Recommendation = Type.Object({
  priority: Enum(PRIORITIES),
  category: Enum(ANALYSIS_CATEGORIES),
  field: Type.String(),
  message: Type.String(),
  points: Type.Number({ description: "What following it adds to the entity's score." }),
});

export const ManifestCompleteness = Type.Object({
  score: Score,
  categories: Type.Array(Type.Object({ name: Enum(ANALYSIS_CATEGORIES), weight: Score, score: Score })),
  recommendations: Type.Array(Recommendation, { description: 'Most urgent first.' }),
});
export type ManifestCompleteness = Static<typeof ManifestCompleteness>;

export const ManifestAnalysis = Type.Object(
  {
    ...Type.Omit(ManifestValidation, ['entities']).properties,
    ...ManifestCompleteness.properties,
    entities: Type.Array(Type.Object({ ...identity, ...ManifestCompleteness.properties })),
  },
  {
    description:
      'For a file of several entities, the scores are their means and the advice is what any of them gets.',
  },
);
export type ManifestAnalysis = Static<typeof ManifestAnalysis>;

export const ManifestConversion = Type.Object({
  format: Enum(OUTPUT_FORMATS),
  content: Type.String({ description: 'The converted file, as YAML.' }),
  entities: Type.Integer(),
  warnings: Type.Array(Diagnostic, {
    description: 'Faults of the input, and what the new format cannot hold.',
  }),
});
export type ManifestConversion = Static<typeof ManifestConversion>;
