import type { ParsedNode } from 'yaml';
import type { Diagnostic } from '../../schemas/manifest-api.ts';
import { getValueAt, type ValuePath } from '../core/values.ts';
import { formatLimits } from '../platform/limits/formats.ts';
import { MIB } from '../platform/limits/units.ts';
import { findSpelling, YamlValueBuilder } from './internal/yaml/build.ts';
import { parsePlainYaml } from './internal/yaml/plain.ts';
import { createPositionFinder, findOffset, type TextPosition } from './internal/yaml/positions.ts';
import { parseYamlTree, YamlSyntaxError } from './internal/yaml/syntax.ts';

export type { TextPosition } from './internal/yaml/positions.ts';
export { toYaml } from './internal/yaml/write.ts';

export interface ParsedDocument {
  /** Plain JSON, or undefined when `diagnostics` says why not. Aliases share their anchor's value. */
  value: unknown;
  diagnostics: Diagnostic[];
  /** The document as written, and the line of the file on which its content starts. */
  text: string;
  line: number;
  /** Where `path` is in the file, or the nearest thing around it when it is missing. */
  locate: (path: ValuePath) => TextPosition;
  /** The string, number or boolean at `path` as it was written: `1.10`, not `1.1`. */
  getWritten: (path: ValuePath) => string | undefined;
}

/** In the first column these end a document wherever they stand, so a file can be cut before it is parsed. */
const DOCUMENT_MARKER = /(?<=^|\n)\uFEFF?(?:---|\.\.\.)(?=[ \t\n]|$)/g;
const CONTENT_LINE = /^(?!%YAML|%TAG)[ \t\uFEFF]*[^\s#]/m;

function toUnreadableDocument(text: string, fault: YamlSyntaxError, position: TextPosition): ParsedDocument {
  const { message, remedy } = fault;
  return {
    value: undefined,
    diagnostics: [{ severity: 'error', field: '', message, ...position, ...(remedy && { remedy }) }],
    text,
    line: position.line,
    locate: () => position,
    getWritten: () => undefined,
  };
}

/** Stands in for the documents of a file that is refused unread. */
export function toOversizedDocument(
  text: string,
  limit = `${formatLimits.fileBytes / MIB} MiB`,
): ParsedDocument {
  const fault = new YamlSyntaxError(
    `The file is too large: the limit is ${limit}`,
    0,
    'Split it into several files.',
  );
  return toUnreadableDocument(text, fault, { line: 1, column: 1 });
}

function findSourceText(root: unknown, path: ValuePath): string | undefined {
  const value = getValueAt(root, path);
  if (typeof value === 'string') return value;
  if (typeof value !== 'number' && typeof value !== 'boolean') return undefined;
  const key = path.at(-1);
  const spelling =
    key === undefined ? undefined : findSpelling(getValueAt(root, path.slice(0, -1)) as object, key);
  return spelling ?? String(value);
}

/** The offsets at which each document that is not blank starts and ends. */
function* findDocumentRanges(text: string): Generator<[number, number]> {
  let [start, content] = [0, 0];
  for (const { index, 0: marker } of text.matchAll(DOCUMENT_MARKER)) {
    if (CONTENT_LINE.test(text.slice(content, index))) yield [start, index];
    content = index + marker.length;
    start = marker.endsWith('-') ? content - '---'.length : content;
  }
  if (CONTENT_LINE.test(text.slice(content))) yield [start, text.length];
}

/**
 * The documents of a YAML or JSON file, without the empty ones. It never throws: a document that cannot be
 * read has diagnostics and no value, and leaves the others as they are.
 */
export function parseDocuments(source: string): ParsedDocument[] {
  if (source.length > formatLimits.fileBytes) return [toOversizedDocument(source)];

  // DOS tools end a file with Ctrl-Z.
  const file = source.replace(/^\uFEFF+|\cZ$/g, '').replace(/\r\n?/g, '\n');
  const ranges = [...findDocumentRanges(file)];
  if (ranges.length > formatLimits.documentsPerFile) {
    return [toOversizedDocument(source, `${formatLimits.documentsPerFile} documents`)];
  }
  const getPosition = createPositionFinder(file);
  let allowedExpansion = formatLimits.aliasExpansion;

  return ranges.flatMap(([start, end]): ParsedDocument[] => {
    const text = file.slice(start, end);
    // Trees are many times the size of their text, and only a faulty document needs its own to be kept.
    let root: ParsedNode | null | undefined;
    const locate = (path: ValuePath) =>
      getPosition(start + findOffset((root ??= parseYamlTree(text)?.contents), path));
    const toParsed = (value: unknown, line: number): ParsedDocument[] => [
      { value, diagnostics: [], text, line, locate, getWritten: (path) => findSourceText(value, path) },
    ];
    const plain = parsePlainYaml(text);
    if (plain) return toParsed(plain.value, getPosition(start).line + plain.linesBefore);
    try {
      root = parseYamlTree(text)?.contents;
      const builder = new YamlValueBuilder(allowedExpansion);
      const value = builder.build(root ?? null);
      if (value === null && ranges.length > 1) return [];
      allowedExpansion -= builder.expansion;
      const { line } = locate([]);
      if (ranges.length > 1) root = undefined;
      return toParsed(value, line);
    } catch (error) {
      if (!(error instanceof YamlSyntaxError)) throw error;
      return [toUnreadableDocument(text, error, getPosition(start + error.offset))];
    }
  });
}
