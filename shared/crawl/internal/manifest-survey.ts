import { compileGlob, isGlob } from '../../core/glob.ts';
import { isManifestPath, mayBeManifestPath, type ManifestLocation } from '../../formats/read.ts';
import { decodeText } from '../../formats/text.ts';
import { isSameValue } from '../../platform/digest.ts';
import { crawlLimits } from '../../platform/limits/crawl.ts';
import type { RepositoryView, TreeFile } from '../collector.ts';
import { CodeOwners, CODEOWNERS_PATHS } from './codeowners.ts';
import { readManifestFile, type ManifestFileContext, type ManifestFileResult } from './manifest-file.ts';
import type { FileMemory, ManifestMemory } from './manifest-memory.ts';

export type RepositoryCheckout = Pick<RepositoryView, 'repository' | 'files' | 'complete' | 'read'>;

export interface ManifestSurvey {
  unchanged: Map<string, FileMemory>;
  readings: Map<string, ManifestFileResult>;
  /** Some files wait for another round. */
  hasMore: boolean;
  codeOwners: CodeOwners;
  codeOwnersFile: ManifestMemory['code_owners'];
}

function createLocationFinder(files: RepositoryCheckout['files']): (pattern: string) => TreeFile[] {
  const found = new Map<string, TreeFile[]>();
  let readable: TreeFile[] | undefined;
  return (pattern) => {
    const exact = files.get(pattern);
    if (exact || !isGlob(pattern)) return exact ? [exact] : [];
    if (!found.has(pattern)) {
      const matches = compileGlob(pattern);
      readable ??= [...files.values()].filter(({ path }) => /\.(ya?ml|json)$/i.test(path));
      found.set(
        pattern,
        readable.filter(({ path }) => matches(path)),
      );
    }
    return found.get(pattern) ?? [];
  };
}

async function readCodeOwners({ files, read }: RepositoryCheckout, known: ManifestMemory['code_owners']) {
  const file = CODEOWNERS_PATHS.map((path) => files.get(path)).find((each) => each !== undefined);
  if (!file || file.size > crawlLimits.codeOwnersBytes) return undefined;
  const text = file.sha === known?.sha ? known.text : decodeText((await read(file.path)) ?? new Uint8Array());
  return { path: file.path, sha: file.sha, text };
}

/** Lets through as many files as one round may hold in memory. */
function createRoundBudget(): (file: TreeFile) => boolean {
  let [count, bytes] = [0, 0];
  return ({ size }) => {
    if (count >= crawlLimits.filesPerRound || bytes >= crawlLimits.bytesPerRound) return false;
    count++;
    bytes += size > crawlLimits.fileBytes ? 0 : size;
    return true;
  };
}

/** Finds a repository's manifests, following Locations, and reads those that have changed. */
export async function surveyManifests(
  checkout: RepositoryCheckout,
  memory: ManifestMemory,
  strict: boolean,
): Promise<ManifestSurvey> {
  const { files } = checkout;
  const known = new Map(memory.files);
  const find = createLocationFinder(files);
  const unmatched = (locations: ManifestLocation[]) =>
    locations
      .filter((each) => !each.optional && find(each.pattern).length === 0)
      .map(({ pattern }) => pattern);
  const isUnchanged = ({ sha }: TreeFile, before: FileMemory) =>
    before.sha === sha &&
    before.pulls.every(([path, pulled]) => (files.get(path)?.sha ?? '') === pulled) &&
    isSameValue(before.unmatched, unmatched(before.locations));

  const unchanged = new Map<string, FileMemory>();
  const readings = new Map<string, ManifestFileResult>();
  const visited = new Set<string>();
  const fits = createRoundBudget();
  let hasMore = false;
  function filterChanged(candidates: TreeFile[]): TreeFile[] {
    const changed: TreeFile[] = [];
    for (const file of candidates) {
      if (visited.has(file.path)) continue;
      visited.add(file.path);
      const before = known.get(file.path);
      if (before && isUnchanged(file, before)) {
        unchanged.set(file.path, before);
        for (const { pattern } of before.locations)
          for (const target of find(pattern)) candidates.push(target);
      } else if (before?.entities.length || fits(file)) changed.push(file);
      else hasMore = true;
    }
    return changed;
  }

  const all = [...files.values()];
  let changed = filterChanged([
    ...all.filter(({ path }) => isManifestPath(path)),
    ...all.filter(({ path }) => mayBeManifestPath(path)),
  ]);
  // Asked for together, so that they share a request.
  const [codeOwnersFile] = await Promise.all([
    readCodeOwners(checkout, memory.code_owners),
    Promise.all(changed.map(({ path }) => checkout.read(path))),
  ]);
  const codeOwners = new CodeOwners(codeOwnersFile?.text ?? '');
  const codeOwnersPath = codeOwnersFile?.path ?? '.github/CODEOWNERS';
  const around: ManifestFileContext = { ...checkout, strict, codeOwners, codeOwnersPath, unmatched };

  while (changed.length > 0) {
    const read = async (file: TreeFile) =>
      [file.path, await readManifestFile(around, file, known.get(file.path))] as const;
    const round = await Promise.all(changed.map(read));
    for (const [path, reading] of round) readings.set(path, reading);
    changed = filterChanged(
      round.flatMap(([, reading]) => reading.memory.locations.flatMap(({ pattern }) => find(pattern))),
    );
  }
  return { unchanged, readings, hasMore, codeOwners, codeOwnersFile };
}
