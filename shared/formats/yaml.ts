import type { ParsedNode } from 'yaml';
import type { Diagnostic } from '../../schemas/manifest-api.ts';
import { valueAt, type Path } from '../core/values.ts';
import { formatLimits } from '../platform/limits/formats.ts';
import { MIB } from '../platform/limits/units.ts';
import { spellingOf, ValueBuilder } from './yaml/build.ts';
import { readPlain } from './yaml/plain.ts';
import { offsetOf, positionFinder, type Position } from './yaml/positions.ts';
import { parseTree, SyntaxFault } from './yaml/syntax.ts';

export type { Position } from './yaml/positions.ts';
export { toYaml } from './yaml/write.ts';

export interface ParsedDocument {
  /** Plain JSON, or undefined when `diagnostics` says why not. Aliases share their anchor's value. */
  value: unknown;
  diagnostics: Diagnostic[];
  /** The document as written, and the line of the file on which its content starts. */
  text: string;
  line: number;
  /** Where `path` is in the file, or the nearest thing around it when it is missing. */
  locate: (path: Path) => Position;
  /** The string, number or boolean at `path` as it was written: `1.10`, not `1.1`. */
  sourceOf: (path: Path) => string | undefined;
}

/** In the first column these end a document wherever they stand, so a file can be cut before it is parsed. */
const DOCUMENT_MARKER = /(?<=^|\n)\uFEFF?(?:---|\.\.\.)(?=[ \t\n]|$)/g;
const CONTENT_LINE = /^(?!%YAML|%TAG)[ \t\uFEFF]*[^\s#]/m;

function unreadable(text: string, fault: SyntaxFault, position: Position): ParsedDocument {
  const { message, remedy } = fault;
  return {
    value: undefined,
    diagnostics: [{ severity: 'error', field: '', message, ...position, ...(remedy && { remedy }) }],
    text,
    line: position.line,
    locate: () => position,
    sourceOf: () => undefined,
  };
}

/** Stands in for the documents of a file that is refused unread. */
export function oversized(text: string, limit = `${formatLimits.fileBytes / MIB} MiB`): ParsedDocument {
  const fault = new SyntaxFault(
    `The file is too large: the limit is ${limit}`,
    0,
    'Split it into several files.',
  );
  return unreadable(text, fault, { line: 1, column: 1 });
}

function sourceOf(root: unknown, path: Path): string | undefined {
  const value = valueAt(root, path);
  if (typeof value === 'string') return value;
  if (typeof value !== 'number' && typeof value !== 'boolean') return undefined;
  const key = path.at(-1);
  const spelling =
    key === undefined ? undefined : spellingOf(valueAt(root, path.slice(0, -1)) as object, key);
  return spelling ?? String(value);
}

/** The offsets at which each document that is not blank starts and ends. */
function* documentRanges(text: string): Generator<[number, number]> {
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
  if (source.length > formatLimits.fileBytes) return [oversized(source)];

  // DOS tools end a file with Ctrl-Z.
  const file = source.replace(/^\uFEFF+|\cZ$/g, '').replace(/\r\n?/g, '\n');
  const ranges = [...documentRanges(file)];
  if (ranges.length > formatLimits.documentsPerFile) {
    return [oversized(source, `${formatLimits.documentsPerFile} documents`)];
  }
  const positionAt = positionFinder(file);
  let allowedExpansion = formatLimits.aliasExpansion;

  return ranges.flatMap(([start, end]): ParsedDocument[] => {
    const text = file.slice(start, end);
    // Trees are many times the size of their text, and only a faulty document needs its own to be kept.
    let root: ParsedNode | null | undefined;
    const locate = (path: Path) => positionAt(start + offsetOf((root ??= parseTree(text)?.contents), path));
    const parsed = (value: unknown, line: number): ParsedDocument[] => [
      { value, diagnostics: [], text, line, locate, sourceOf: (path) => sourceOf(value, path) },
    ];
    const plain = readPlain(text);
    if (plain) return parsed(plain.value, positionAt(start).line + plain.linesBefore);
    try {
      root = parseTree(text)?.contents;
      const builder = new ValueBuilder(allowedExpansion);
      const value = builder.build(root ?? null);
      if (value === null && ranges.length > 1) return [];
      allowedExpansion -= builder.expansion;
      const { line } = locate([]);
      if (ranges.length > 1) root = undefined;
      return parsed(value, line);
    } catch (error) {
      if (!(error instanceof SyntaxFault)) throw error;
      return [unreadable(text, error, positionAt(start + error.offset))];
    }
  });
}
