import type { Static, TSchema } from '@sinclair/typebox';
import type { Diagnostic } from '../../../../schemas/manifest-api.ts';
import { getValueAt, removeAt, type ValuePath } from '../../../core/values.ts';
import { coerceToSchema, findRules, type SchemaRules } from '../../../formats/conform.ts';
import type { ParsedDocument } from '../../../formats/yaml.ts';
import { formatLimits } from '../../../platform/limits/formats.ts';
import { formatFieldPath, listViolations } from '../../../platform/validation.ts';

/** A typo in one of these keys is an error: ignoring it would drop a step's condition or an approval. */
const GUARDING_KEY = /approv|did you mean "(if|when|condition|required(_count)?)"/i;

/** What is wrong with one mold file. */
export class MoldDiagnostics {
  readonly diagnostics: Diagnostic[] = [];
  /** An error was found that makes the mold unusable. */
  isBroken = false;

  constructor(
    readonly document: ParsedDocument,
    private readonly lines: string[],
  ) {}

  get isFull(): boolean {
    return this.diagnostics.length >= formatLimits.diagnosticsPerDocument;
  }

  /** Whether the text at `path` is a YAML `|` block, whose lines are lines of the file. */
  isBlock(path: ValuePath): boolean {
    return /\|[-+\d]{0,2}$/.test(this.lines[this.document.locate(path).line - 1]?.trimEnd() ?? '');
  }

  /** `problem` completes a sentence that starts with the field's name. `countLines` is within a block of text. */
  report(
    severity: Diagnostic['severity'],
    path: ValuePath,
    problem: string,
    remedy?: string,
    linesDown = 0,
  ): void {
    if (this.isFull && (severity === 'warning' || this.isBroken)) return;
    const field = formatFieldPath(path);
    const { line, column } = this.document.locate(path);
    const message = `${field || 'The mold'} ${problem}`;
    // A schema that several inputs refer to is read for each.
    if (this.diagnostics.some((each) => each.message === message && each.line === line + linesDown)) return;
    this.diagnostics.push({
      severity,
      field,
      message,
      line: line + linesDown,
      column,
      ...(remedy && { remedy }),
    });
  }

  error(path: ValuePath, problem: string, remedy?: string, linesDown?: number): void {
    this.report('error', path, problem, remedy, linesDown);
    this.isBroken = true;
  }

  warn(path: ValuePath, problem: string, remedy?: string, linesDown?: number): void {
    this.report('warning', path, problem, remedy, linesDown);
  }

  /** The part of the file at `base` without its unknown keys, or undefined if it breaks `schema` otherwise. */
  check<S extends TSchema>(schema: S, base: ValuePath): Static<S> | undefined {
    const written = (path: ValuePath) => this.document.getWritten([...base, ...path]);
    const value = coerceToSchema(getValueAt(this.document.value, base), schema as SchemaRules, written);
    let isUsable = true;
    for (const { path, field, keyword, message } of listViolations(schema, value)) {
      const rules = findRules(schema as SchemaRules, path);
      const problem =
        (keyword === 'pattern' && rules?.patternErrorMessage) || message.slice(field.length + 1);
      const isUnknownKey = keyword === 'additionalProperties';
      if (isUnknownKey && !GUARDING_KEY.test(message))
        this.warn([...base, ...path], `${problem}, and is ignored`);
      else this.error([...base, ...path], problem, rules?.['x-remedy']);
      if (isUnknownKey) removeAt(value, path);
      else isUsable = false;
    }
    return isUsable ? value : undefined;
  }
}
