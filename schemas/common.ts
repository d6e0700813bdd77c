import {
  Type,
  type SchemaOptions,
  type Static,
  type TObject,
  type TProperties,
  type TSchema,
} from '@sinclair/typebox';

/** A JSON Schema `enum`, which gives better errors and editor completion than a union of constants. */
export const Enum = <const T extends string>(values: readonly T[], options: SchemaOptions = {}) =>
  Type.Unsafe<T>({ type: 'string', enum: [...values], ...options });

/** An object that refuses unknown keys, so that a misspelt one is an error and not silently dropped. */
export const Strict = <T extends TProperties>(properties: T, options: SchemaOptions = {}) =>
  Type.Object(properties, { additionalProperties: false, ...options });

export const Nullable = <T extends TSchema>(schema: T) => Type.Union([schema, Type.Null()]);

export const MapOf = <T extends TSchema>(values: T, options: SchemaOptions = {}) =>
  Type.Unsafe<Record<string, Static<T>>>({ type: 'object', additionalProperties: values, ...options });

/** A schema as other tools must see it. Our validator fills in defaults; theirs would demand those keys. */
export const toPublicSchema = (schema: TSchema): TSchema =>
  JSON.parse(JSON.stringify(schema), (_key, part: Partial<TObject> | null) =>
    Array.isArray(part?.required)
      ? { ...part, required: part.required.filter((key) => part.properties?.[key]?.default === undefined) }
      : part,
  ) as TSchema;

export const JsonObject = Type.Unsafe<Record<string, unknown>>({ type: 'object' });
export const Timestamp = Type.String({ format: 'date-time' });
export const HttpUrl = Type.String({ format: 'http-url', maxLength: 4096 });

export const Data = <T extends TSchema>(data: T) => Type.Object({ data });

export const Pagination = Type.Object({
  offset: Type.Integer(),
  limit: Type.Integer(),
  total: Type.Integer(),
});
export const PageOf = <T extends TSchema>(item: T) =>
  Type.Object({ data: Type.Array(item), pagination: Pagination });
export interface Page<T> {
  data: T[];
  pagination: Static<typeof Pagination>;
}

/** Query parameters to spread into a list's query schema. */
export const pagingQuery = (maximum = 100, fallback = 20) => ({
  offset: Type.Integer({ minimum: 0, maximum: 1_000_000, default: 0 }),
  limit: Type.Integer({ minimum: 1, maximum, default: fallback }),
});
export interface Paging {
  offset: number;
  limit: number;
}

export const FieldError = Type.Object({ field: Type.String(), message: Type.String() });
export type FieldError = Static<typeof FieldError>;

/** Every `code` of a failed API request. */
export type ErrorCode =
  | 'CONFLICT'
  | 'FORBIDDEN'
  | 'INTERNAL'
  | 'INVALID_CONFIG'
  | 'INVALID_ORIGIN'
  | 'INVALID_REQUEST'
  | 'INVALID_TRANSITION'
  | 'MANAGED_BY_SOURCE'
  | 'METHOD_NOT_ALLOWED'
  | 'MOLD_NOT_RUNNABLE'
  | 'NOT_A_MEMBER'
  | 'NOT_CONFIGURED'
  | 'NOT_FOUND'
  | 'NOT_READY'
  | 'OUTCOME_UNKNOWN'
  | 'PAYLOAD_TOO_LARGE'
  | 'PLUGIN_DISABLED'
  | 'PLUGIN_FAILED'
  | 'RATE_LIMITED'
  | 'STORAGE_TOO_NEW'
  | 'STORE_BUSY'
  | 'UNAUTHENTICATED'
  | 'UNSUPPORTED_ENCODING'
  | 'UPSTREAM_FAILED'
  | 'UPSTREAM_RATE_LIMITED'
  | 'VERSION_MISMATCH';

export const ErrorBody = Type.Object({
  error: Type.Object({
    code: Type.String(),
    message: Type.String(),
    details: Type.Optional(Type.Unknown()),
    request_id: Type.String(),
  }),
});
export type ErrorBody = Static<typeof ErrorBody>;

export const SecretRef = Strict(
  {
    name: Type.Optional(Type.String({ pattern: '^[A-Za-z0-9_-]{1,255}$' })),
    key: Type.Optional(Type.String({ minLength: 1 })),
  },
  {
    minProperties: 1,
    description: 'A secret by name, or one key of a JSON secret. Without a name, the default secret is read.',
  },
);
export type SecretRef = Static<typeof SecretRef>;
