import { Type, type Static } from '@sinclair/typebox';
import { Enum, JsonObject, Nullable, pagingQuery, Strict, Timestamp } from './common.ts';
import { ApprovalFlow, ApprovalStep, MoldButton, PICKER_SOURCES, type InputField } from './mold.ts';

const Text = Type.Optional(Type.String());
const Filter = Type.Optional(Type.String({ maxLength: 255 }));

/** Where a crawled mold and its skeleton are. */
export const MoldSource = Type.Object({
  repository_id: Type.Integer(),
  repository: Type.String({ description: '`owner/name`.' }),
  path: Type.String(),
  commit: Type.String(),
  url: Type.String(),
});
export type MoldSource = Static<typeof MoldSource>;

export const MoldSummary = Type.Object({
  slug: Type.String(),
  title: Type.String(),
  description: Type.String(),
  version: Type.String(),
  author: Nullable(Type.String()),
  icon: Nullable(Type.String()),
  category: Nullable(Type.String()),
  tags: Type.Array(Type.String()),
  requires_approval: Type.Boolean(),
  trusted: Type.Boolean(),
  runnable: Type.Boolean(),
  not_runnable_reason: Nullable(Type.String()),
  stale: Type.Boolean({ description: 'Its file is broken now, and this is the last good version.' }),
  source: MoldSource,
});
export type MoldSummary = Static<typeof MoldSummary>;

export const SecretFile = Type.Object(
  {
    step_id: Type.String(),
    secret: Type.String({ description: 'Its name in `forge.secrets`.' }),
    repository: Type.String(),
    path: Type.String({ description: 'For a skeleton, its folder and `**`.' }),
  },
  { description: 'A secret that a step commits. What is not known yet is given as its template.' },
);
export type SecretFile = Static<typeof SecretFile>;

const stepOutline = { id: Type.String(), name: Type.String(), uses: Type.String() };

export const MoldDetail = Type.Object({
  ...MoldSummary.properties,
  inputs: Type.Unsafe<InputField>({
    type: 'object',
    description: 'A JSON Schema, with defaults for the caller.',
  }),
  actions: Type.Array(MoldButton),
  approval: Nullable(ApprovalFlow),
  steps: Type.Array(Type.Object(stepOutline)),
  secret_files: Type.Array(SecretFile),
  shadows: Type.Array(MoldSource, { description: 'Other molds with this slug, which are not used.' }),
});
export type MoldDetail = Static<typeof MoldDetail>;

export const MoldQuery = Type.Object({ q: Filter, category: Filter, tag: Filter, ...pagingQuery(500, 100) });
export type MoldQuery = Static<typeof MoldQuery>;

export const ChoiceQuery = Type.Object({
  source: Enum(PICKER_SOURCES),
  q: Filter,
  kind: Filter,
  type: Filter,
  lifecycle: Filter,
  ...pagingQuery(500, 50),
});
export type ChoiceQuery = Static<typeof ChoiceQuery>;

export const PickerChoice = Type.Object({ value: Type.String(), label: Type.String() });
export type PickerChoice = Static<typeof PickerChoice>;

export const RUN_STATUSES = [
  'pending_approval',
  'queued',
  'running',
  'succeeded',
  'failed',
  'rejected',
  'cancelled',
] as const;
export type RunStatus = (typeof RUN_STATUSES)[number];

export const RunRequest = Strict({
  mold_slug: Type.String({ minLength: 1, maxLength: 255 }),
  action: Type.Optional(Type.String({ maxLength: 255, description: 'By default, the primary one.' })),
  inputs: Type.Optional(JsonObject),
  dry_run: Type.Optional(Type.Boolean()),
  idempotency_key: Type.Optional(
    Type.String({
      minLength: 1,
      maxLength: 255,
      description: 'The same request with the same key gives the same run.',
    }),
  ),
});
export type RunRequest = Static<typeof RunRequest>;

const RunParticipant = Type.Object({
  id: Type.String(),
  name: Type.String(),
  email: Nullable(Type.String()),
  email_trusted: Type.Optional(Type.Boolean({ description: 'False when the address may not be their own.' })),
});
export type RunParticipant = Static<typeof RunParticipant>;

const ApprovalDecision = Type.Object({
  by: RunParticipant,
  decision: Enum(['approved', 'rejected']),
  comment: Text,
  at: Timestamp,
});
export type ApprovalDecision = Static<typeof ApprovalDecision>;

export const RunApproval = Type.Object({
  steps: Type.Array(Type.Object({ ...ApprovalStep.properties, decisions: Type.Array(ApprovalDecision) })),
  current_step: Type.Integer({ description: 'From 0. The number of steps, once all have approved.' }),
  auto_approve_at: Nullable(Timestamp),
  auto_approved: Type.Boolean(),
});
export type RunApproval = Static<typeof RunApproval>;

export const DecisionRequest = Strict({
  comment: Type.Optional(Type.String({ maxLength: 2000 })),
  step: Type.Optional(
    Type.Integer({ minimum: 0, description: 'Refuses the decision if the run has moved past it.' }),
  ),
});
export type DecisionRequest = Static<typeof DecisionRequest>;

export const RetryRequest = Strict({
  resend: Type.Optional(
    Type.Boolean({ description: 'Needed to send again a request whose outcome is unknown.' }),
  ),
});

export const StepState = Type.Object({
  ...stepOutline,
  status: Enum(['pending', 'running', 'succeeded', 'failed', 'skipped']),
  attempts: Type.Integer(),
  rollback: Type.Optional(Type.Boolean()),
  error: Text,
  outcome_unknown: Type.Optional(
    Type.Boolean({ description: 'Its request may or may not have taken effect.' }),
  ),
  retry_at: Type.Optional(Timestamp),
  started_at: Type.Optional(Timestamp),
  finished_at: Type.Optional(Timestamp),
});
export type StepState = Static<typeof StepState>;

export const ShownFile = Type.Object({
  path: Type.String(),
  size: Type.Integer(),
  content: Type.Optional(
    Type.String({ description: 'Absent for a binary file, and past the limit of a step.' }),
  ),
});
export type ShownFile = Static<typeof ShownFile>;

/** Something that a run made or changed. */
export const RunResource = Type.Object({ type: Type.String(), name: Type.String(), url: Text });
export type RunResource = Static<typeof RunResource>;

export const RunSummary = Type.Object({
  id: Type.String(),
  status: Enum(RUN_STATUSES),
  mold_slug: Type.String(),
  mold_title: Type.String(),
  mold_version: Type.String(),
  source: Nullable(MoldSource),
  action: Nullable(Type.String()),
  inputs: JsonObject,
  dry_run: Type.Boolean(),
  secret_files: Type.Array(SecretFile),
  requested_by: RunParticipant,
  approval: Nullable(RunApproval),
  error: Nullable(Type.String()),
  created_at: Timestamp,
  finished_at: Nullable(Timestamp),
});
export type RunSummary = Static<typeof RunSummary>;

export const RUN_VERBS = ['approve', 'reject', 'cancel', 'retry', 'rollback'] as const;
export type RunVerb = (typeof RUN_VERBS)[number];

export const Run = Type.Object({
  ...RunSummary.properties,
  steps: Type.Array(
    Type.Object({
      ...StepState.properties,
      inputs: Type.Optional(JsonObject),
      files: Type.Optional(Type.Array(ShownFile)),
      output: Type.Optional(JsonObject),
    }),
    { description: 'With their inputs, files and output once the run has ended.' },
  ),
  resources: Type.Array(RunResource, { description: 'What the run has made so far.' }),
  links: Type.Array(Type.Object({ title: Type.String(), url: Type.String() })),
  outputs: JsonObject,
  cancel_requested: Type.Boolean(),
  event_count: Type.Integer(),
  allowed: Type.Array(Enum(RUN_VERBS), { description: 'What the caller can do with it now.' }),
});
export type Run = Static<typeof Run>;

export const RunQuery = Type.Object({
  status: Type.Optional(Enum(RUN_STATUSES)),
  mold_slug: Filter,
  mine: Type.Optional(
    Type.Boolean({ description: 'Without `template:manage`, a list is always of your own runs.' }),
  ),
  ...pagingQuery(),
});
export type RunQuery = Static<typeof RunQuery>;

export const RunEvent = Type.Object({
  seq: Type.Integer({ description: 'From 0, without gaps, so `offset` asks for what is new.' }),
  at: Timestamp,
  type: Type.String({ description: 'Such as `run.requested`, `step.succeeded` or `log`.' }),
  message: Type.String(),
  step_id: Text,
});
export type RunEvent = Static<typeof RunEvent>;
