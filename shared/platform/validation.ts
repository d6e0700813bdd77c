import type { Static, TSchema } from '@sinclair/typebox';
import { Ajv, type ErrorObject, type ValidateFunction } from 'ajv';
import addFormats from 'ajv-formats';
import type { FieldError } from '../../schemas/common.ts';
import { formatSuggestion } from '../core/suggest.ts';
import type { ValuePath } from '../core/values.ts';
import { invalidFields } from './errors.ts';

export const isLoopback = ({ hostname }: URL): boolean =>
  /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);

const MOST_ERRORS_REPORTED = 20;

export const isHttpUrl = (text: string): boolean => /^https?:\/\/\S/i.test(text) && URL.canParse(text);

/** Names end up in URLs, references and file paths, so they hold no separator and are not all dots. */
export const isEntityName = (text: string): boolean =>
  !/[/\\\p{Cc}\p{Cs}]/u.test(text) && text === text.trim() && !/^\.*$/.test(text);

const FORMAT_ADVICE: Record<string, string> = {
  'http-url': 'must be a valid URL starting with http:// or https://',
  'entity-name': 'must have no slash, control character or surrounding space, and must not be only dots',
};

const OPTIONS = { allErrors: true, verbose: true, strict: false, useDefaults: true };
/** Checking our own schemas and polishing their code would be a sixth of a cold start. */
const QUICK_TO_COMPILE = { validateSchema: false, code: { optimize: false } };

function createCompiler(coerceTypes: 'array' | false) {
  const ajv = new Ajv({ ...OPTIONS, ...QUICK_TO_COMPILE, coerceTypes });
  addFormats(ajv, ['date', 'date-time', 'email', 'uuid', 'uri', 'hostname']);
  ajv.addFormat('http-url', isHttpUrl).addFormat('entity-name', isEntityName);
  // Compiled on first use, so that a cold start pays only for the route it serves.
  const compiled = new WeakMap<TSchema, ValidateFunction>();
  return (schema: TSchema) => {
    let validate = compiled.get(schema);
    if (!validate) compiled.set(schema, (validate = ajv.compile(schema)));
    return validate;
  };
}
const compileExact = createCompiler(false);
const compileCoercing = createCompiler('array');

/** Throws if a schema that is not one of ours breaks the rules of JSON Schema, or cannot be compiled. */
export function checkSchema(schema: TSchema): void {
  void new Ajv(OPTIONS).validateSchema(schema, true);
  compileExact(schema);
}

export interface SchemaViolation extends FieldError {
  path: ValuePath;
  keyword: string;
}

/** `['links', 0, 'url']` as `links[0].url`. */
export const formatFieldPath = (path: ValuePath): string =>
  path.map((part, at) => (typeof part === 'number' ? `[${part}]` : at ? `.${part}` : part)).join('');

function explain(error: ErrorObject): { key?: string; problem: string } {
  const params = error.params as Record<string, unknown>;
  switch (error.keyword) {
    case 'required':
      return { key: String(params.missingProperty), problem: 'is required' };
    case 'additionalProperties': {
      const key = String(params.additionalProperty);
      const known = Object.keys((error.parentSchema?.properties ?? {}) as object);
      return { key, problem: `is not a known field${formatSuggestion(key, known)}` };
    }
    case 'enum': {
      const allowed = (params.allowedValues as unknown[]).map(String);
      const hint = typeof error.data === 'string' ? formatSuggestion(error.data, allowed) : '';
      return { problem: `must be one of: ${allowed.join(', ')}${hint}` };
    }
    case 'const':
      return { problem: `must be ${JSON.stringify(params.allowedValue)}` };
    case 'pattern':
      return { problem: String(error.parentSchema?.patternErrorMessage ?? error.message) };
    case 'format':
      return { problem: FORMAT_ADVICE[String(params.format)] ?? `must be a valid ${String(params.format)}` };
    default:
      return { problem: error.message ?? 'is not valid' };
  }
}

function toViolation(error: ErrorObject, subject: string): SchemaViolation {
  const { key, problem } = explain(error);
  const path: ValuePath = error.instancePath
    .split('/')
    .slice(1)
    .map((part) => (/^\d+$/.test(part) ? Number(part) : part.replaceAll('~1', '/').replaceAll('~0', '~')));
  if (key !== undefined) path.push(key);
  const field = formatFieldPath(path) || subject;
  return { path, field, keyword: error.keyword, message: `${field} ${problem}` };
}

interface Options {
  /** What to call the value as a whole in a message. */
  subject?: string;
  /** Turn strings into the numbers, booleans and lists that the schema asks for, as a query string needs. */
  coerce?: boolean;
}

/** Every way in which `value` breaks `schema`, in plain words. Fills in the schema's defaults. */
export function listViolations(schema: TSchema, value: unknown, options: Options = {}): SchemaViolation[] {
  const validate = (options.coerce ? compileCoercing : compileExact)(schema);
  if (validate(value)) return [];
  // A nullable field fails twice more, as "not null" and as "none of these", which tells nobody anything.
  const telling = (validate.errors ?? []).filter(
    (error) => error.keyword !== 'anyOf' && (error.params as { type?: unknown }).type !== 'null',
  );
  return (telling.length ? telling : (validate.errors ?? [])).map((error) =>
    toViolation(error, options.subject ?? 'the value'),
  );
}

/** Returns `value`, typed, or throws a 400 that names each bad field. */
export function requireValid<S extends TSchema>(schema: S, value: unknown, options?: Options): Static<S> {
  const found = listViolations(schema, value, options);
  if (found.length === 0) return value;
  throw invalidFields(found.slice(0, MOST_ERRORS_REPORTED).map(({ field, message }) => ({ field, message })));
}
