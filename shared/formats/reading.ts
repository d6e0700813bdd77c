import type { Static, TSchema } from '@sinclair/typebox';
import type { Diagnostic } from '../../schemas/manifest-api.ts';
import { findClosestWord } from '../core/suggest.ts';
import { getValueAt, isMapping, removeAt, type Mapping, type ValuePath } from '../core/values.ts';
import { formatLimits } from '../platform/limits/formats.ts';
import { formatFieldPath, listViolations, type SchemaViolation } from '../platform/validation.ts';
import { coerceToSchema, findRules, type SchemaRules } from './conform.ts';
import type { IncludedFiles, ManifestReadOptions } from './includes.ts';
import type { ParsedDocument } from './yaml.ts';

/** A file or glob, from the repository's root, that a manifest asks to have read too. */
export interface ManifestLocation {
  pattern: string;
  optional: boolean;
  line: number;
}

/** What is left of a `T` once its bad fields are taken out. Lists may have holes, which `flatMap` skips. */
export type CheckedValue<T> = T extends (infer Item)[]
  ? CheckedValue<Item>[]
  : T extends object
    ? string extends keyof T
      ? T
      : { [Key in keyof T]?: CheckedValue<T[Key]> }
    : T;

type Severity = Diagnostic['severity'];

/** Breaking one of these leaves a value that can still be used. */
const HARMLESS_KEYWORDS = ['pattern', 'required', 'maxItems'];
const TYPE_NAMES: Record<string, string> = {
  string: 'text',
  array: 'a list',
  object: 'a mapping',
  integer: 'a whole number',
  number: 'a number',
  boolean: 'true or false',
};
const OPTIONAL_WHEN_PARTIAL = /^(service\.type|spec(\.\w+)?)$/;
const SHORTEST_TYPO = 5;

export const quoteText = (text: string): string =>
  JSON.stringify(text.length > 100 ? `${text.slice(0, 100)}…` : text);

function describeViolation(
  { keyword, field, message }: SchemaViolation,
  rules: SchemaRules | undefined,
  value: unknown,
): string {
  if (keyword === 'minLength') return `${field} must not be empty`;
  if (keyword === 'minimum') return message.replace('>=', 'at least');
  if (keyword === 'type') return `${field} must be ${TYPE_NAMES[String(rules?.type)] ?? TYPE_NAMES.object}`;
  if (keyword !== 'pattern' || !rules?.patternErrorMessage) return message;
  return `${field} ${rules.patternErrorMessage}, but is ${quoteText(String(value))}`;
}

/** One entity's part of a file while a format's reader works on it, and what was found wrong with it. */
export class ManifestReading {
  readonly diagnostics: Diagnostic[] = [];
  readonly locations: ManifestLocation[] = [];
  readonly counts = { error: 0, warning: 0 };
  private readonly reported = new Map<string, ValuePath>();

  constructor(
    readonly value: Mapping,
    private readonly document: ParsedDocument,
    private readonly base: ValuePath,
    readonly options: ManifestReadOptions,
    readonly includes: IncludedFiles,
  ) {}

  getLine(path: ValuePath): number {
    const fullPath = [...this.base, ...path];
    return fullPath.length ? this.document.locate(fullPath).line : this.document.line;
  }

  /** The scalar at `path` as it was written, whether or not the schema accepts it. */
  getWritten = (path: ValuePath): string | undefined => this.document.getWritten([...this.base, ...path]);

  report(severity: Severity, path: ValuePath, message: string, remedy?: string): void {
    if (++this.counts[severity] > formatLimits.diagnosticsPerDocument) return;
    const fullPath = [...this.base, ...path];
    const place = { field: formatFieldPath(fullPath), message, ...this.document.locate(fullPath) };
    this.diagnostics.push({ severity, ...place, ...(remedy && { remedy }) });
  }

  /** `problem` completes a sentence that starts with the field's name. */
  error(path: ValuePath, problem: string, remedy?: string): void {
    this.report('error', path, `${formatFieldPath(path)} ${problem}`, remedy);
  }

  warn(path: ValuePath, problem: string, remedy?: string): void {
    this.report('warning', path, `${formatFieldPath(path)} ${problem}`, remedy);
  }

  /** Marks a field whose fault has been reported, so that `check` drops it without saying so again. */
  markReported(path: ValuePath): void {
    this.reported.set(formatFieldPath(path), path);
  }

  /** Reports each way in which the document breaks `schema`, and returns it without the unusable fields. */
  check<S extends TSchema>(schema: S, unknownKeys: Severity = 'error'): CheckedValue<Static<S>> {
    const value = coerceToSchema(this.value, schema as SchemaRules, this.getWritten);
    for (const path of this.reported.values())
      if (findRules(schema as SchemaRules, path)?.type) removeAt(value, path);
    const found = listViolations(schema, value);
    for (const violation of found) {
      const { path, field, keyword } = violation;
      const isSaidByConst = keyword === 'type' && findRules(schema as SchemaRules, path)?.const !== undefined;
      if (this.reported.has(field) || isSaidByConst) continue;
      if (keyword === 'required' && this.options.partial && OPTIONAL_WHEN_PARTIAL.test(field)) continue;
      const rules = findRules(schema as SchemaRules, path);
      const severity = keyword === 'additionalProperties' ? unknownKeys : 'error';
      const remedy = rules?.['x-remedy'] ?? (keyword === 'required' ? `Add ${field}.` : undefined);
      this.report(severity, path, describeViolation(violation, rules, getValueAt(value, path)), remedy);
    }
    for (const { path, keyword } of found) if (!HARMLESS_KEYWORDS.includes(keyword)) removeAt(value, path);
    this.warnOfTypos(['spec'], schema as SchemaRules, value);
    return value as CheckedValue<Static<S>>;
  }

  /** An open mapping takes any key, so a misspelt one would otherwise go unnoticed. */
  private warnOfTypos(path: ValuePath, schema: SchemaRules, root: unknown): void {
    const [known, mapping] = [findRules(schema, path)?.properties, getValueAt(root, path)];
    if (!known || !isMapping(mapping)) return;
    for (const key of Object.keys(mapping)) {
      if (key.length < SHORTEST_TYPO || Object.hasOwn(known, key)) continue;
      const meant = findClosestWord(key, Object.keys(known));
      if (meant && meant.length >= SHORTEST_TYPO && !Object.hasOwn(mapping, meant)) {
        this.warn([...path, key], `is kept as plain data (did you mean "${meant}"?)`);
      }
    }
  }
}
