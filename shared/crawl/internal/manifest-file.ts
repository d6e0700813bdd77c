import type { EntityDraft } from '../../../schemas/entity.ts';
import type { OfferedClaim } from '../../catalog/claim.ts';
import type { SourceFindings, StoredProblem } from '../../catalog/problems.ts';
import { toEntityKey } from '../../core/reference.ts';
import { formatFileUrl } from '../../core/repository.ts';
import { dropIfEmpty, pick } from '../../core/values.ts';
import {
  isManifestPath,
  readManifest,
  type ManifestFile,
  type ManifestLocation,
} from '../../formats/read.ts';
import { decodeText } from '../../formats/text.ts';
import { crawlLimits } from '../../platform/limits/crawl.ts';
import { MIB } from '../../platform/limits/units.ts';
import type { RepositoryView, TreeFile } from '../collector.ts';
import type { CodeOwners } from './codeowners.ts';
import type { FileMemory } from './manifest-memory.ts';
import { toFileSource, toScm } from './sources.ts';

const OUTLINED_SPEC = ['readme', 'docs', 'techDocsRef', 'runbooks', 'changelog', 'doc_links'];

export interface ManifestFileContext extends Pick<RepositoryView, 'repository' | 'files' | 'read'> {
  strict: boolean;
  codeOwners: CodeOwners;
  /** Where the CODEOWNERS file is, or would be. */
  codeOwnersPath: string;
  /** The patterns among these that match no file, and should. */
  unmatched: (locations: ManifestLocation[]) => string[];
}

/** What reading one file gave. */
export interface ManifestFileResult {
  memory: FileMemory;
  claims: OfferedClaim[];
  /** Part of it could not be read, so the entities that it gave before must stay. */
  isBroken: boolean;
  findings: SourceFindings;
  /** For the Definition tab, if it gave any entity. */
  text?: string;
}

export function toDraftOutline(draft: EntityDraft): EntityDraft {
  const { kind, namespace, name, title, type, owner_ref, annotations, spec = {} } = draft;
  return {
    kind,
    namespace,
    name,
    title,
    type,
    owner_ref,
    annotations,
    spec: dropIfEmpty(pick(spec, OUTLINED_SPEC)),
  };
}

/** Those of `earlier` that `now` lacks. */
export function listDroppedDrafts(earlier: EntityDraft[], now: EntityDraft[]): EntityDraft[] {
  const keys = new Set(now.map(toEntityKey));
  return earlier.filter((draft) => !keys.has(toEntityKey(draft)));
}

const toUnreadableFile = (message: string, remedy: string): ManifestFile => ({
  entities: [],
  locations: [],
  unreadable: 1,
  diagnostics: [{ severity: 'error', field: '', line: 1, column: 1, message, remedy }],
});

async function readAndParse(
  around: ManifestFileContext,
  path: string,
  wasManifest: boolean,
  pulled: Set<string>,
) {
  const bytes = await around.read(path);
  if (!bytes) {
    const tooLarge = toUnreadableFile(
      `The file is larger than ${crawlLimits.fileBytes / MIB} MiB`,
      'Split it up.',
    );
    const ignored: ManifestFile = { ...tooLarge, diagnostics: [], unreadable: 0, skipped: 'not-a-manifest' };
    return { file: wasManifest || isManifestPath(path) ? tooLarge : ignored };
  }
  const file = await readManifest(bytes, {
    path,
    strict: around.strict,
    repositoryUrl: around.repository.html_url,
    readFile: (other) => (pulled.add(other), around.read(other)),
  });
  // An emptied or mangled file is usually an accident, so its entities are kept.
  if (wasManifest && (file.skipped === 'not-a-manifest' || file.skipped === 'skeleton')) {
    const remedy = 'Restore it, or delete the file to remove its entities.';
    return { file: toUnreadableFile('This file was a manifest and no longer reads as one', remedy) };
  }
  return { file, text: file.entities.length > 0 ? decodeText(bytes) : undefined };
}

function listFileProblems(file: ManifestFile, unmatched: string[], url: string): StoredProblem[] {
  const keys = new Map(
    file.entities.flatMap((entity) => entity.diagnostics.map((each) => [each, entity.draft])),
  );
  const diagnosed = file.diagnostics.map((diagnostic) => {
    const draft = keys.get(diagnostic);
    return { ...diagnostic, entity_key: draft && toEntityKey(draft) };
  });
  const dangling = file.locations
    .filter(({ pattern }) => unmatched.includes(pattern))
    .map(({ pattern, line }) => ({
      severity: 'warning' as const,
      line,
      message: `The Location's target ${pattern} matches no file in the repository`,
      remedy: 'Correct the path, or set spec.presence to optional.',
    }));
  return [...diagnosed, ...dangling].map((problem) => ({ ...problem, url: `${url}#L${problem.line}` }));
}

export async function readManifestFile(
  around: ManifestFileContext,
  { path, sha }: TreeFile,
  before: FileMemory | undefined,
): Promise<ManifestFileResult> {
  const { repository } = around;
  const pulled = new Set<string>();
  const wasManifest = before !== undefined && before.entities.length + before.locations.length > 0;
  const { file, text } = await readAndParse(around, path, wasManifest, pulled);
  const isBroken = file.unreadable > 0;

  const outlines = file.entities.map(({ draft }) => toDraftOutline(draft));
  const kept = isBroken ? listDroppedDrafts(before?.entities ?? [], outlines) : [];
  const everyLocation = [...(isBroken ? (before?.locations ?? []) : []), ...file.locations];
  const locations = [...new Map(everyLocation.map((location) => [location.pattern, location])).values()];
  const unmatched = around.unmatched(locations);
  const problems = listFileProblems(file, unmatched, formatFileUrl(repository, path));
  if (problems.length > 0) pulled.add(around.codeOwnersPath);

  return {
    memory: {
      sha,
      is_manifest: !file.skipped,
      pulls: [...pulled].sort().map((other) => [other, around.files.get(other)?.sha ?? '']),
      locations,
      unmatched,
      entities: [...outlines, ...kept],
    },
    claims: file.entities.map(({ draft, line }) => ({
      draft:
        draft.kind === 'group' || draft.kind === 'user'
          ? draft
          : { ...draft, scm: draft.scm ?? toScm(repository) },
      source: toFileSource(repository, path, line),
    })),
    isBroken,
    findings: {
      problems,
      stale: kept.length > 0 ? `${path} has an error, so its last good version is shown` : undefined,
      repo: repository.full_name,
      owners: problems.length > 0 ? around.codeOwners.findOwners(path) : undefined,
    },
    text,
  };
}
