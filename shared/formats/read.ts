import type { EntityDraft } from '../../schemas/entity.ts';
import type { Diagnostic, SkipReason } from '../../schemas/manifest-api.ts';
import type { ManifestFormat } from '../../schemas/vocabulary.ts';
import { foldCase, toEntityKey } from '../core/reference.ts';
import { getValueAt, type Mapping } from '../core/values.ts';
import { finishDraft, type PartialDraft } from './draft.ts';
import { IncludedFiles, type ManifestReadOptions } from './includes.ts';
import { readBackstage } from './internal/backstage/read.ts';
import { readForgePortal } from './internal/forgeportal.ts';
import { readGantry } from './internal/gantry.ts';
import { readPortico } from './internal/portico/read.ts';
import { readScalr } from './internal/scalr.ts';
import { ManifestReading, quoteText, type ManifestLocation } from './reading.ts';
import { readShoehorn } from './shoehorn.ts';
import { checkEncoding, explainUnusedEntry, isFormat, surveyFile, type ManifestEntry } from './survey.ts';

export { isManifestPath, mayBeManifestPath } from './paths.ts';
export type { ManifestLocation } from './reading.ts';

export interface ManifestEntity {
  draft: EntityDraft;
  line: number;
  diagnostics: Diagnostic[];
}

export interface ManifestFile {
  entities: ManifestEntity[];
  /** All of the file's, those of its entities included. */
  diagnostics: Diagnostic[];
  locations: ManifestLocation[];
  /** Documents that should have given an entity but did not. While there are any, nothing may be withdrawn. */
  unreadable: number;
  /** With `not-a-manifest`, there are diagnostics only when a manifest was `expected`. */
  skipped?: SkipReason;
}

type ReaderResult = PartialDraft | 'no-entity';

const READERS: Record<ManifestFormat, (reading: ManifestReading) => ReaderResult | Promise<ReaderResult>> = {
  portico: readPortico,
  backstage: readBackstage,
  shoehorn: readShoehorn,
  gantry: readGantry,
  forgeportal: readForgePortal,
  scalr: readScalr,
};

/** An entity whose namespace cannot be read must not turn up in the default one. */
const hasUnreadableNamespace = (reading: ManifestReading, draft: EntityDraft) =>
  getValueAt(reading.value, ['metadata', 'namespace']) != null &&
  reading.getWritten(['metadata', 'namespace']) !== draft.namespace;

async function readEntry(entry: ManifestEntry, options: ManifestReadOptions, includes: IncludedFiles) {
  if (!isFormat(entry.content)) return { entry };
  const reading = new ManifestReading(entry.value as Mapping, entry.document, entry.base, options, includes);
  const outcome = await READERS[entry.content](reading);
  if (outcome === 'no-entity') return { entry, reading, isLocation: true };
  const draft = finishDraft(reading, outcome);
  if (draft && !hasUnreadableNamespace(reading, draft)) return { entry, reading, draft };
  if (reading.counts.error === 0)
    reading.report('error', [], 'The kind, namespace or name of this entity cannot be read');
  return { entry, reading };
}

/** Records an entity under its identity, or reports that an earlier one of the file has it. */
function claimIdentity(
  lines: Map<string, number>,
  { content }: ManifestEntry,
  reading: ManifestReading,
  draft: EntityDraft,
): boolean {
  const isShoehorn = content === 'shoehorn';
  const keys = [toEntityKey(draft), ...(isShoehorn ? [foldCase(draft.name)] : [])];
  const taken = keys.map((key) => lines.get(key)).find((line) => line !== undefined);
  if (taken === undefined) keys.forEach((key) => lines.set(key, reading.getLine([])));
  else {
    const path = isShoehorn ? ['service', 'id'] : content === 'scalr' ? ['slug'] : ['metadata', 'name'];
    reading.error(
      path,
      `must be unique, but ${quoteText(draft.name)} is already at line ${taken}`,
      'Rename one of them.',
    );
  }
  return taken === undefined;
}

/** Reads a file of any of the formats, which are told apart by content. Only a failing `readFile` makes it throw. */
export async function readManifest(
  content: string | Uint8Array,
  options: ManifestReadOptions = {},
): Promise<ManifestFile> {
  const { entries, skipped } = surveyFile(content, options);
  const file: ManifestFile = { entities: [], diagnostics: [], locations: [], unreadable: 0 };
  if (skipped) {
    const explain = skipped === 'not-a-manifest' && (options.expected ?? options.path === undefined);
    return {
      ...file,
      skipped,
      diagnostics: explain ? entries.flatMap((entry) => explainUnusedEntry(entry, 'error')) : [],
    };
  }

  file.diagnostics.push(...checkEncoding(content));
  const includes = new IncludedFiles(options);
  const results = await Promise.all(entries.map((entry) => readEntry(entry, options, includes)));
  const lines = new Map<string, number>();
  for (const { entry, reading, draft, isLocation } of results) {
    if (!reading) {
      file.diagnostics.push(...explainUnusedEntry(entry, 'warning'));
      if (entry.content === 'unknown') file.unreadable++;
      continue;
    }
    const isFirst = draft && claimIdentity(lines, entry, reading, draft);
    const isBlocked = reading.counts.error > 0 && options.strict === true;
    const diagnostics = reading.diagnostics.sort((a, b) => a.line - b.line);
    file.diagnostics.push(...diagnostics);
    if (!isBlocked) for (const location of reading.locations) file.locations.push(location);
    if (isFirst && !isBlocked) file.entities.push({ draft, line: reading.getLine([]), diagnostics });
    else if (!isLocation || reading.counts.error > 0) file.unreadable++;
  }
  return file;
}
