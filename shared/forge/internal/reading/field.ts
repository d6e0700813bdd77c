import { PICKER_SOURCES, type InputField } from '../../../../schemas/mold.ts';
import { isList, isMapping, omit, type Mapping, type ValuePath } from '../../../core/values.ts';
import { isSameValue } from '../../../platform/digest.ts';
import { getErrorMessage } from '../../../platform/errors.ts';
import { formatFieldPath } from '../../../platform/validation.ts';
import { compilePattern, FORMATS } from '../../inputs.pure.ts';
import { toText } from '../../template-functions.pure.ts';
import {
  descend,
  UNCHECKED_REMEDY,
  type SchemaFlattener,
  type SchemaLocation,
  type SchemaPart,
} from './composition.ts';
import type { MoldDiagnostics } from './diagnostics.ts';

const SOURCES = PICKER_SOURCES.map((source) => `catalog:${source}`);
const LISTS_OF_CHOICES = ['oneOf', 'anyOf'] as const;
const NOT_KEPT = ['$schema', '$comment', '$defs', 'definitions', '$ref', 'allOf', ...LISTS_OF_CHOICES];
const FROM_ALL_PARTS = ['items', 'properties', 'additionalProperties', 'required'];
/** These restrict nothing, so the first part that has one decides. */
const ANNOTATION = /^(title|description|default|examples|enumNames|ui:.*)$/;

/** For a text field, `1.20` is the text that was written and not the number 1.2. */
export const keepWrittenText = (
  findings: MoldDiagnostics,
  field: InputField,
  path: ValuePath,
  value: unknown,
): unknown => (field.type === 'string' ? (findings.document.getWritten(path) ?? value) : value);

function inferType({
  type,
  properties,
  items,
  enum: choices,
  default: fallback,
}: InputField): InputField['type'] {
  const sample = typeof (fallback ?? choices?.[0]);
  if (type ?? properties) return type ?? 'object';
  if (items ?? isList(fallback)) return 'array';
  return sample === 'boolean' || sample === 'number' ? sample : 'string';
}

/** The keywords of all the parts, and where each was written. */
class Keywords {
  readonly values: Mapping = {};
  readonly paths: Record<string, ValuePath> = {};
  /** Of each value of `enum`. */
  choicePaths: ValuePath[] = [];

  constructor(
    private readonly findings: MoldDiagnostics,
    parts: SchemaPart[],
  ) {
    for (const part of parts) {
      const { path, written } = part;
      for (const [key, value] of Object.entries(omit(written, [...NOT_KEPT, ...FROM_ALL_PARTS])))
        this.add(key, value, [...path, key]);
      if (written.enum) this.choicePaths = written.enum.map((_, index) => [...path, 'enum', index]);
      for (const key of LISTS_OF_CHOICES) if (written[key]) this.addChoices([...path, key], written[key]);
    }
  }

  private add(key: string, value: unknown, path: ValuePath): void {
    const earlier = this.paths[key];
    if (!earlier) [this.values[key], this.paths[key]] = [value, path];
    else if (!ANNOTATION.test(key) && !isSameValue(value, this.values[key]))
      this.findings.error(path, `differs from ${formatFieldPath(earlier)}`, 'Keep one of the two.');
  }

  private addChoices(path: ValuePath, options: Mapping[]): void {
    const choices = options.flatMap((option, index) => {
      const { const: value, enum: values, title } = option;
      const rules = Object.keys(option).filter((key) => key !== 'type' && !ANNOTATION.test(key));
      if (rules.length === 1 && value !== undefined) return { value, title, path: [...path, index, 'const'] };
      if (rules.length === 1 && isList(values) && values.length === 1)
        return { value: values[0], title, path: [...path, index, 'enum', 0] };
      const problem = 'must be one value to choose, such as {const: eu, title: Europe}';
      this.findings.error([...path, index], problem, UNCHECKED_REMEDY);
      return [];
    });
    const values = choices.map(({ value }) => value);
    const labels = choices.map(({ title, value }) => toText(title ?? value));
    this.add('enum', values, path);
    if (choices.some(({ title }) => title !== undefined)) this.add('enumNames', labels, path);
    this.choicePaths = choices.map((choice) => choice.path);
  }
}

function checkRules(findings: MoldDiagnostics, field: InputField, { paths }: Keywords): void {
  try {
    if (field.pattern) compilePattern(field.pattern);
  } catch (error) {
    const remedy = 'Patterns use RE2 syntax, which has no lookahead and no backreference.';
    findings.error(paths.pattern ?? [], `cannot be used: ${getErrorMessage(error)}`, remedy);
    field.pattern = undefined;
  }
  if (field.format && !FORMATS.has(field.format)) {
    const remedy = `Use a pattern, or one of: ${[...FORMATS.keys()].join(', ')}.`;
    findings.warn(paths.format ?? [], `is "${field.format}", which is not checked`, remedy);
  }
  const source = field['ui:options']?.source;
  if (source && !SOURCES.includes(source))
    findings.warn([...(paths['ui:options'] ?? []), 'source'], `should be one of: ${SOURCES.join(', ')}`);
}

function readInnerFields(
  findings: MoldDiagnostics,
  composition: SchemaFlattener,
  parts: SchemaPart[],
): InputField {
  const read = (places: SchemaLocation[]) =>
    places.length > 0 ? readField(findings, composition, places) : undefined;
  const listSchemas = (key: 'items' | 'additionalProperties') =>
    parts.filter(({ written }) => isMapping(written[key])).map((part) => descend(part, key));
  const byName = new Map<string, SchemaLocation[]>();
  for (const part of parts) {
    for (const name of Object.keys(part.written.properties ?? {}))
      byName.set(name, [...(byName.get(name) ?? []), descend(part, 'properties', name)]);
  }
  const properties = [...byName].map(([name, places]) => [name, read(places) ?? {}] as const);
  const required = new Set(parts.flatMap(({ written }) => written.required ?? []));
  const isClosed = parts.some(({ written }) => written.additionalProperties === false);
  return {
    items: read(listSchemas('items')),
    properties: parts.some(({ written }) => written.properties) ? Object.fromEntries(properties) : undefined,
    additionalProperties: isClosed ? false : read(listSchemas('additionalProperties')),
    required: required.size > 0 ? [...required] : undefined,
  };
}

/** The one input that the schemas at `places` describe together. */
export function readField(
  findings: MoldDiagnostics,
  composition: SchemaFlattener,
  places: SchemaLocation[],
): InputField {
  const parts = places.flatMap((place) => composition.listParts(place));
  if (parts.length === 0) return {};
  const keywords = new Keywords(findings, parts);
  const field: InputField = { ...keywords.values, ...readInnerFields(findings, composition, parts) };
  field.type = inferType(field);
  field.enum &&= field.enum.map((choice, index) =>
    keepWrittenText(findings, field, keywords.choicePaths[index] ?? [], choice),
  );
  field.default = keepWrittenText(findings, field, keywords.paths.default ?? [], field.default);
  checkRules(findings, field, keywords);
  return field;
}
