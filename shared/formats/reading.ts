import type { Static, TSchema } from '@sinclair/typebox';
import type { Diagnostic } from '../../schemas/manifest-api.ts';
import { closestWord } from '../core/suggest.ts';
import { isMapping, removeAt, valueAt, type Mapping, type Path } from '../core/values.ts';
import { formatLimits } from '../platform/limits/formats.ts';
import { fieldName, violations, type Violation } from '../platform/validation.ts';
import { conform, rulesAt, type Rules } from './conform.ts';
import type { Includes, ReadOptions } from './includes.ts';
import type { ParsedDocument } from './yaml.ts';

/** A file or glob, from the repository's root, that a manifest asks to have read too. */
export interface ManifestLocation {
  pattern: string;
  optional: boolean;
  line: number;
}

/** What is left of a `T` once its bad fields are taken out. Lists may have holes, which `flatMap` skips. */
export type Checked<T> = T extends (infer Item)[]
  ? Checked<Item>[]
  : T extends object
    ? string extends keyof T
      ? T
      : { [Key in keyof T]?: Checked<T[Key]> }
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
const SHORTEST_SLIP = 5;

export const quoted = (text: string): string =>
  JSON.stringify(text.length > 100 ? `${text.slice(0, 100)}…` : text);

function describe({ keyword, field, message }: Violation, rules: Rules | undefined, value: unknown): string {
  if (keyword === 'minLength') return `${field} must not be empty`;
  if (keyword === 'minimum') return message.replace('>=', 'at least');
  if (keyword === 'type') return `${field} must be ${TYPE_NAMES[String(rules?.type)] ?? TYPE_NAMES.object}`;
  if (keyword !== 'pattern' || !rules?.patternErrorMessage) return message;
  return `${field} ${rules.patternErrorMessage}, but is ${quoted(String(value))}`;
}

/** One entity's part of a file while a format's reader works on it, and what was found wrong with it. */
export class Reading {
  readonly diagnostics: Diagnostic[] = [];
  readonly locations: ManifestLocation[] = [];
  readonly counts = { error: 0, warning: 0 };
  private readonly excused = new Map<string, Path>();

  constructor(
    readonly value: Mapping,
    private readonly document: ParsedDocument,
    private readonly base: Path,
    readonly options: ReadOptions,
    readonly includes: Includes,
  ) {}

  lineOf(path: Path): number {
    const fullPath = [...this.base, ...path];
    return fullPath.length ? this.document.locate(fullPath).line : this.document.line;
  }

  /** The scalar at `path` as it was written, whether or not the schema accepts it. */
  written = (path: Path): string | undefined => this.document.sourceOf([...this.base, ...path]);

  report(severity: Severity, path: Path, message: string, remedy?: string): void {
    if (++this.counts[severity] > formatLimits.diagnosticsPerDocument) return;
    const fullPath = [...this.base, ...path];
    const place = { field: fieldName(fullPath), message, ...this.document.locate(fullPath) };
    this.diagnostics.push({ severity, ...place, ...(remedy && { remedy }) });
  }

  /** `problem` completes a sentence that starts with the field's name. */
  error(path: Path, problem: string, remedy?: string): void {
    this.report('error', path, `${fieldName(path)} ${problem}`, remedy);
  }

  warn(path: Path, problem: string, remedy?: string): void {
    this.report('warning', path, `${fieldName(path)} ${problem}`, remedy);
  }

  /** Marks a field whose fault has been reported, so that `check` drops it without saying so again. */
  excuse(path: Path): void {
    this.excused.set(fieldName(path), path);
  }

  /** Reports each way in which the document breaks `schema`, and returns it without the unusable fields. */
  check<S extends TSchema>(schema: S, unknownKeys: Severity = 'error'): Checked<Static<S>> {
    const value = conform(this.value, schema as Rules, this.written);
    for (const path of this.excused.values()) if (rulesAt(schema as Rules, path)?.type) removeAt(value, path);
    const found = violations(schema, value);
    for (const violation of found) {
      const { path, field, keyword } = violation;
      const isSaidByConst = keyword === 'type' && rulesAt(schema as Rules, path)?.const !== undefined;
      if (this.excused.has(field) || isSaidByConst) continue;
      if (keyword === 'required' && this.options.partial && OPTIONAL_WHEN_PARTIAL.test(field)) continue;
      const rules = rulesAt(schema as Rules, path);
      const severity = keyword === 'additionalProperties' ? unknownKeys : 'error';
      const remedy = rules?.['x-remedy'] ?? (keyword === 'required' ? `Add ${field}.` : undefined);
      this.report(severity, path, describe(violation, rules, valueAt(value, path)), remedy);
    }
    for (const { path, keyword } of found) if (!HARMLESS_KEYWORDS.includes(keyword)) removeAt(value, path);
    this.noteSlips(['spec'], schema as Rules, value);
    return value as Checked<Static<S>>;
  }

  /** An open mapping takes any key, so a misspelt one would otherwise pass in silence. */
  private noteSlips(path: Path, schema: Rules, root: unknown): void {
    const [known, mapping] = [rulesAt(schema, path)?.properties, valueAt(root, path)];
    if (!known || !isMapping(mapping)) return;
    for (const key of Object.keys(mapping)) {
      if (key.length < SHORTEST_SLIP || Object.hasOwn(known, key)) continue;
      const meant = closestWord(key, Object.keys(known));
      if (meant && meant.length >= SHORTEST_SLIP && !Object.hasOwn(mapping, meant)) {
        this.warn([...path, key], `is kept as plain data (did you mean "${meant}"?)`);
      }
    }
  }
}
