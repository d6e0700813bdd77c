import type { Diagnostic, SkipReason } from '../../schemas/manifest-api.ts';
import { MANIFEST_FORMATS, type ManifestFormat } from '../../schemas/vocabulary.ts';
import { isList, type ValuePath } from '../core/values.ts';
import { formatLimits } from '../platform/limits/formats.ts';
import { formatFieldPath } from '../platform/validation.ts';
import type { ManifestReadOptions } from './includes.ts';
import {
  detectContent,
  findServices,
  hasManifestSign,
  hasMoldSign,
  isSkeleton,
  type ContentKind,
} from './internal/detect.ts';
import { hasManifestName, isManifestPath } from './paths.ts';
import { decodeText, findMisdecodedLine } from './text.ts';
import { parseDocuments, toOversizedDocument, type ParsedDocument } from './yaml.ts';

/** A part of a file that may describe one entity: a document, or an item of a list that is one. */
export interface ManifestEntry {
  document: ParsedDocument;
  base: ValuePath;
  value: unknown;
  content: ContentKind;
}

const SNIFFED_LENGTH = 65_536;

export const isFormat = (content: ContentKind): content is ManifestFormat =>
  (MANIFEST_FORMATS as readonly string[]).includes(content);

function parseContent(content: string | Uint8Array): ParsedDocument[] {
  if (typeof content === 'string') return parseDocuments(content);
  if (content.length <= formatLimits.fileBytes) return parseDocuments(decodeText(content));
  return [toOversizedDocument(decodeText(content.subarray(0, SNIFFED_LENGTH)))];
}

function listEntries(document: ParsedDocument, expected: boolean): ManifestEntry[] {
  const { value } = document;
  const entry = (item: unknown, base: ValuePath, sure = expected) => ({
    document,
    base,
    value: item,
    content: detectContent(item, sure),
  });
  const services = findServices(value);
  if (services) return services.map((item, index) => entry(item, ['services', index], true));
  const items =
    isList(value) && value.length <= formatLimits.documentsPerFile
      ? value.map((item, at) => entry(item, [at]))
      : [];
  return items.some(({ content }) => content !== 'unknown') ? items : [entry(value, [])];
}

function findSkipReason(
  documents: ParsedDocument[],
  entries: ManifestEntry[],
  path?: string,
): SkipReason | undefined {
  const has = (content: ContentKind) => entries.some((entry) => entry.content === content);
  const broken = documents
    .filter(({ value }) => value === undefined)
    .map(({ text }) => text.slice(0, SNIFFED_LENGTH));
  if (entries.some(({ content }) => isFormat(content)) || broken.some(hasManifestSign)) {
    if (documents.some((document) => isSkeleton(document, path))) return 'skeleton';
    const isScorecard = (text: string) => /^kind:\s*["']?Scorecard/m.test(text);
    return entries.some(({ content }) => isFormat(content)) || !broken.every(isScorecard)
      ? undefined
      : 'scorecard';
  }
  if (has('mold') || broken.some(hasMoldSign)) return 'mold';
  if (has('scorecard')) return 'scorecard';
  // At a manifest's path, unreadable text counts as a broken manifest, so that its entities are kept.
  const isMangled =
    path !== undefined && (broken.length ? isManifestPath(path) : has('unknown') && hasManifestName(path));
  if (!isMangled) return 'not-a-manifest';
  return documents.some((document) => isSkeleton(document, path)) ? 'skeleton' : undefined;
}

/** Parses a file and says what each part of it is, and whether the whole is something other than a manifest. */
export function surveyFile(
  content: string | Uint8Array,
  { path, expected }: ManifestReadOptions,
): { entries: ManifestEntry[]; skipped?: SkipReason } {
  const documents = parseContent(content).filter(({ value }) => value !== null);
  const isLikely = expected ?? (path === undefined || isManifestPath(path));
  const entries = documents.flatMap((document) => listEntries(document, isLikely));
  return { entries, skipped: findSkipReason(documents, entries, path) };
}

/** Why an entry gives no entity. `foreign` is the severity for a valid document of another tool. */
export function explainUnusedEntry(
  { document, base, content }: ManifestEntry,
  foreign: Diagnostic['severity'],
): Diagnostic[] {
  if (document.diagnostics.length) return document.diagnostics;
  if (content !== 'foreign' && content !== 'unknown') return [];
  const apiVersion = document.getWritten([...base, 'apiVersion']);
  const cause = apiVersion
    ? `its apiVersion is ${apiVersion.slice(0, 100)}`
    : 'it has no apiVersion or schemaVersion';
  return [
    {
      severity: content === 'foreign' ? foreign : 'error',
      field: formatFieldPath(base),
      message: `This document is not a catalog manifest: ${cause}`,
      ...(base.length ? document.locate(base) : { line: document.line, column: 1 }),
      remedy:
        'A manifest starts with apiVersion: portico/v1, or is a Backstage, Shoehorn, Gantry, ForgePortal or SCALR file.',
    },
  ];
}

export function checkEncoding(content: string | Uint8Array): Diagnostic[] {
  const line =
    typeof content === 'string' || content.length > formatLimits.fileBytes
      ? undefined
      : findMisdecodedLine(content);
  const message = 'The file is not UTF-8 and was read as Windows-1252, which seems to garble this line';
  return line
    ? [{ severity: 'warning', field: '', message, line, column: 1, remedy: 'Save it as UTF-8.' }]
    : [];
}
