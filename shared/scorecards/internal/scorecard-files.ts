import { clearProblems, setProblems, type StoredProblem } from '../../catalog/problems.ts';
import { formatFileUrl } from '../../core/repository.ts';
import { getOwn } from '../../core/values.ts';
import type { RepositoryView } from '../../crawl/collector.ts';
import { isManifestPath, mayBeManifestPath } from '../../formats/paths.ts';
import { surveyFile } from '../../formats/survey.ts';
import { decodeText } from '../../formats/text.ts';
import type { Context } from '../../platform/context.ts';
import { isSameValue, toDigest } from '../../platform/digest.ts';
import { scorecardLimits } from '../../platform/limits/scorecards.ts';
import { defineCollection } from '../../platform/store/collection.ts';
import { readScorecard } from '../read.ts';
import { changeDefinition, getName, isTrustedFile, type ScorecardSource } from './definitions.ts';

interface SeenFile {
  /** Of the file, its address and whether it is trusted. */
  digest: string;
  is_scorecard: boolean;
}

/** Stored before a scorecard is changed, so that if the crawl dies the next one reads the file again. */
const CHANGING: SeenFile = { digest: '', is_scorecard: true };

/** By repository id: each file that might be a scorecard, by path. */
const seenFiles = defineCollection<Record<string, SeenFile>>()({ name: 'scorecard_files' });

const SCORECARD_PATH = /(^|\/)scorecards\/.+\.ya?ml$|(^|[/.])scorecard\.ya?ml$|^\.portico\/[^/]+\.ya?ml$/;
const UNTRUSTED: StoredProblem = {
  severity: 'warning',
  message: 'This scorecard is not used, because its repository is not trusted',
  remedy: 'Move it to a repository in forge.trusted_repositories, or ask an admin to add this one.',
};
const TOO_LARGE: StoredProblem = { severity: 'error', message: 'The file is too large' };

const mayBeScorecard = (path: string) =>
  SCORECARD_PATH.test(path) &&
  !/(^|\/)skeletons?\//.test(path) &&
  (isManifestPath(path) || mayBeManifestPath(path));
const toProblemScope = (repositoryId: number) => `scorecards:${repositoryId}`;
const toDefinitionId = (repositoryId: number, path: string) => `file:${repositoryId}:${path}`;

/** A file that was a scorecard stays one while it is too broken to tell, so that its last good version is kept. */
function isScorecard(path: string, bytes: Uint8Array | undefined, wasOne: boolean): boolean {
  if (!bytes || !(wasOne || /scorecard/i.test(decodeText(bytes)))) return wasOne;
  const { skipped, entries } = surveyFile(bytes, { path });
  const hasOne = skipped === 'scorecard' || entries.some(({ content }) => content === 'scorecard');
  return hasOne || (wasOne && entries.every(({ content }) => content === 'unknown'));
}

async function importFile(
  ctx: Context,
  file: ScorecardSource,
  bytes: Uint8Array | undefined,
): Promise<StoredProblem[]> {
  const id = toDefinitionId(file.repository_id, file.path);
  if (!isTrustedFile(ctx, file)) {
    await changeDefinition(ctx, id, () => undefined);
    return [UNTRUSTED];
  }
  const { scorecard, diagnostics } = bytes
    ? readScorecard(bytes)
    : { scorecard: undefined, diagnostics: [TOO_LARGE] };
  await changeDefinition(ctx, id, (before) => {
    if (!scorecard || !bytes) return before && { ...before, file, stale: true };
    const since = before && getName(before) === scorecard.metadata.name ? before.since : ctx.clock.now();
    return { id, scorecard, content: decodeText(bytes), file, since };
  });
  return diagnostics;
}

async function removeFile(ctx: Context, repositoryId: number, path: string): Promise<void> {
  await changeDefinition(ctx, toDefinitionId(repositoryId, path), () => undefined);
  await setProblems(ctx, { scope: toProblemScope(repositoryId), path }, null);
}

export async function collectScorecards(ctx: Context, view: RepositoryView): Promise<void> {
  const { id, full_name: repo } = view.repository;
  const before = (await ctx.store.get(seenFiles, String(id))) ?? {};
  const after = new Map(Object.entries(before).filter(([path]) => !view.complete || view.files.has(path)));
  const changed = [...view.files.values()]
    .filter(({ path }) => mayBeScorecard(path))
    .sort((a, b) => Number(b.path.includes('scorecard')) - Number(a.path.includes('scorecard')))
    .slice(0, scorecardLimits.filesPerRepository)
    .map(({ path, sha }) => {
      const file = { repository_id: id, repository: repo, path, url: formatFileUrl(view.repository, path) };
      return {
        file,
        digest: toDigest([sha, file.url, isTrustedFile(ctx, file)]),
        seen: getOwn(before, path),
      };
    })
    .filter(({ digest, seen }) => view.forced || seen?.digest !== digest);

  const contents = await Promise.all(changed.map(({ file }) => view.read(file.path)));
  const owners = [...new Set(view.entities.flatMap(({ draft }) => draft.owner_ref ?? []))];
  const stored = { ...before };
  const markChanging = (path: string) =>
    ctx.store.put(seenFiles, String(id), Object.assign(stored, { [path]: CHANGING }));
  for (const [at, { file, digest, seen }] of changed.entries()) {
    const is_scorecard = isScorecard(file.path, contents[at], seen?.is_scorecard ?? false);
    after.set(file.path, { digest, is_scorecard });
    if (!is_scorecard) continue;
    await markChanging(file.path);
    const found = await importFile(ctx, file, contents[at]);
    const problems = found.map((problem) => ({ ...problem, url: `${file.url}#L${problem.line ?? 1}` }));
    await setProblems(ctx, { scope: toProblemScope(id), path: file.path }, { problems, repo, owners });
  }
  for (const [path, { is_scorecard }] of Object.entries(before)) {
    if (!is_scorecard || after.get(path)?.is_scorecard) continue;
    await markChanging(path);
    await removeFile(ctx, id, path);
  }
  const files = Object.fromEntries(after);
  if (!isSameValue(files, stored)) await ctx.store.put(seenFiles, String(id), files);
}

export async function removeScorecards(ctx: Context, repositoryId: number): Promise<void> {
  const seen = await ctx.store.get(seenFiles, String(repositoryId));
  if (!seen) return;
  const paths = Object.keys(seen).filter((path) => seen[path]?.is_scorecard);
  await ctx.store.put(
    seenFiles,
    String(repositoryId),
    Object.fromEntries(paths.map((path) => [path, CHANGING])),
  );
  for (const path of paths) await changeDefinition(ctx, toDefinitionId(repositoryId, path), () => undefined);
  await clearProblems(ctx, toProblemScope(repositoryId));
  await ctx.store.delete(seenFiles, String(repositoryId));
}
