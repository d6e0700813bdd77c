import { Type, type Static } from '@sinclair/typebox';
import { Enum, JsonObject, MapOf, Strict } from './common.ts';

const INPUT_TYPES = ['string', 'boolean', 'integer', 'number', 'array', 'object'] as const;
export const PICKER_SOURCES = ['teams', 'users', 'groups', 'entities', 'repositories'] as const;
export type PickerSource = (typeof PICKER_SOURCES)[number];

const Text = Type.Optional(Type.String());
const Line = Type.Optional(Type.String({ maxLength: 255 }));
const Paragraph = Type.Optional(Type.String({ maxLength: 4096 }));
const Flag = Type.Optional(Type.Boolean());
const Count = Type.Optional(Type.Integer({ minimum: 0 }));
const Bound = Type.Optional(Type.Number());
const Names = Type.Optional(Type.Array(Type.String({ minLength: 1, maxLength: 255 })));
const Duration = Type.Optional(
  Type.String({ description: 'Seconds, or such as `500ms`, `30s` or `1m30s`.' }),
);
const Condition = Type.Optional(
  Type.String({ description: 'The step is skipped if this is false or empty.' }),
);

const Schemas = Type.Optional(Type.Array(JsonObject, { minItems: 1 }));

/** One input as it is written. Its nested schemas are each checked against this one too. */
export const InputFieldFile = Strict({
  $schema: Text,
  $comment: Text,
  $defs: Type.Optional(JsonObject),
  definitions: Type.Optional(JsonObject),
  $ref: Text,
  allOf: Schemas,
  oneOf: Schemas,
  anyOf: Schemas,
  type: Type.Optional(Enum(INPUT_TYPES)),
  title: Text,
  description: Text,
  default: Type.Optional(Type.Unknown()),
  examples: Type.Optional(Type.Array(Type.Unknown())),
  enum: Type.Optional(Type.Array(Type.Unknown(), { minItems: 1 })),
  enumNames: Type.Optional(Type.Array(Type.String())),
  const: Type.Optional(Type.Unknown()),
  pattern: Text,
  format: Text,
  minLength: Count,
  maxLength: Count,
  minimum: Bound,
  maximum: Bound,
  exclusiveMinimum: Bound,
  exclusiveMaximum: Bound,
  multipleOf: Type.Optional(Type.Number({ exclusiveMinimum: 0 })),
  minItems: Count,
  maxItems: Count,
  uniqueItems: Flag,
  items: Type.Optional(JsonObject),
  properties: Type.Optional(JsonObject),
  additionalProperties: Type.Optional(Type.Unknown()),
  required: Names,
  readOnly: Flag,
  'ui:widget': Text,
  'ui:placeholder': Text,
  'ui:options': Type.Optional(
    Type.Object({
      placeholder: Text,
      helpText: Text,
      readOnly: Flag,
      allowCustom: Flag,
      rows: Count,
      source: Text,
      filters: Type.Optional(Type.Object({ kind: Text, type: Text, lifecycle: Text, limit: Count })),
    }),
  ),
  'x-dependency': Type.Optional(Strict({ condition: Type.String() })),
});
export type InputFieldFile = Static<typeof InputFieldFile>;

interface InnerFields {
  items?: InputField;
  properties?: Record<string, InputField>;
  additionalProperties?: InputField | false;
}
/** An input once it has been read, with all that it refers to in place. */
export type InputField = InnerFields &
  Omit<InputFieldFile, keyof InnerFields | `$${string}` | 'definitions' | 'allOf' | 'oneOf' | 'anyOf'>;

export const StepFile = Strict({
  id: Type.String({
    pattern: '^[A-Za-z0-9_][A-Za-z0-9_-]{0,99}$',
    patternErrorMessage: 'must be letters, digits, hyphens and underscores',
  }),
  name: Line,
  description: Text,
  action: Line,
  inputs: Type.Optional(JsonObject),
  adapter: Line,
  config: Type.Optional(JsonObject),
  if: Condition,
  when: Condition,
  condition: Condition,
  depends_on: Names,
  timeout: Duration,
  retry: Type.Optional(
    Strict({
      attempts: Count,
      max_attempts: Count,
      delay: Duration,
      backoff: Type.Optional(Enum(['exponential', 'linear', 'fixed', 'constant'])),
    }),
  ),
  continue_on_error: Flag,
  for_each: Type.Optional(Type.Unknown({ description: 'A list, or an expression that gives one.' })),
  item_var: Type.Optional(Type.String({ pattern: '^[A-Za-z_][A-Za-z0-9_]*$' })),
  outputs: Type.Optional(JsonObject),
});

export const MoldButton = Strict({
  action: Type.String({ minLength: 1, maxLength: 255 }),
  label: Line,
  description: Paragraph,
  primary: Flag,
});
export type MoldButton = Static<typeof MoldButton>;

/** A mold as it is written, in YAML or JSON. */
export const MoldFile = Strict({
  $schema: Text,
  version: Type.String({ minLength: 1, maxLength: 64, 'x-remedy': 'Write it as version: "1.0.0".' }),
  metadata: Strict({
    name: Type.String({
      pattern: '^[A-Za-z0-9][A-Za-z0-9._-]{0,99}$',
      patternErrorMessage: 'must be letters, digits, dots, hyphens and underscores',
    }),
    displayName: Line,
    description: Paragraph,
    author: Line,
    icon: Line,
    category: Line,
    tags: Type.Optional(Type.Array(Type.String({ maxLength: 255 }), { maxItems: 100 })),
    requiresApproval: Flag,
    approvalMetadata: Type.Optional(
      Strict({ reason: Paragraph, minimumApprovers: Count, approverGroups: Names }),
    ),
  }),
  inputs: Type.Optional(JsonObject),
  defaults: Type.Optional(JsonObject),
  actions: Type.Optional(Type.Array(MoldButton, { maxItems: 50 })),
  approvalFlow: Type.Optional(
    Strict({
      required: Flag,
      auto_approve_after: Count,
      steps: Type.Optional(
        Type.Array(
          Strict({
            name: Line,
            description: Paragraph,
            approvers: Type.Array(Type.String({ minLength: 1, maxLength: 255 }), { minItems: 1 }),
            required_count: Type.Optional(Type.Integer({ minimum: 1 })),
          }),
        ),
      ),
    }),
  ),
  steps: Type.Optional(Type.Array(StepFile)),
  rollback: Type.Optional(Strict({ enabled: Flag, steps: Type.Optional(Type.Array(StepFile)) })),
  output: Type.Optional(
    Strict({
      links: Type.Optional(
        Type.Array(Strict({ title: Text, url: Type.String(), icon: Line }), { maxItems: 50 }),
      ),
    }),
  ),
  outputs: Type.Optional(MapOf(Type.Unknown())),
});
export type MoldFile = Static<typeof MoldFile>;

export const ApprovalStep = Type.Object({
  name: Type.String(),
  description: Type.Optional(Type.String()),
  approvers: Type.Array(Type.String(), {
    description: 'Email addresses and teams. When empty, anybody with `template:manage`.',
  }),
  required_count: Type.Integer(),
});
export type ApprovalStep = Static<typeof ApprovalStep>;

export const ApprovalFlow = Type.Object({
  steps: Type.Array(ApprovalStep),
  auto_approve_after: Type.Optional(Type.Integer({ description: 'Seconds from the request.' })),
});
export type ApprovalFlow = Static<typeof ApprovalFlow>;
