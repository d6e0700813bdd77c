import { toRepositoryScope, type OfferedClaim } from '../../catalog/claim.ts';
import {
  loadScopeProblems,
  setManyProblems,
  type ProblemPlace,
  type SourceFindings,
} from '../../catalog/problems.ts';
import { applySourceFileChanges, type SourceFileChange } from '../../catalog/source-files.ts';
import { planSync, syncClaims, type ClaimSyncOptions } from '../../catalog/sync-claims.ts';
import type { Context } from '../../platform/context.ts';
import { toDigest } from '../../platform/digest.ts';
import { requireGitHubSettings } from '../../platform/github/settings.ts';
import type { RepositoryEntity } from '../collector.ts';
import { inferClaim } from './inference.ts';
import { listDroppedDrafts, toDraftOutline } from './manifest-file.ts';
import {
  ManifestMemoryStore,
  READER_VERSION,
  type FileMemory,
  type ManifestMemory,
} from './manifest-memory.ts';
import { surveyManifests, type ManifestSurvey, type RepositoryCheckout } from './manifest-survey.ts';

export interface ManifestSyncOptions {
  /** The recrawl that is under way, if any. */
  recrawl: string | undefined;
  mayRemove: (entities: number) => Promise<boolean>;
}

export interface ManifestSyncResult {
  entities: RepositoryEntity[];
  manifests: number;
  writes: number;
  /** How many entities were not removed, because that needs an admin. */
  held: number;
  hasMore: boolean;
}

const clearShas = (
  memory: ManifestMemory,
  which: (path: string, file: FileMemory) => boolean,
): ManifestMemory => ({
  ...memory,
  files: memory.files.map(([path, file]) => [path, which(path, file) ? { ...file, sha: '' } : file]),
});

/** The stored memory, less the SHAs that no longer stand for the same result. */
function dropStaleShas(
  ctx: Context,
  checkout: RepositoryCheckout,
  stored: ManifestMemory | undefined,
  recrawl?: string,
) {
  const { full_name, html_url, default_branch } = checkout.repository;
  const basis = {
    all: toDigest(READER_VERSION),
    manifests: toDigest([full_name, html_url, default_branch, requireGitHubSettings(ctx).crawl.strict]),
  };
  if (!stored) return { basis, recrawl, files: [] };
  const forgetsAll = stored.basis.all !== basis.all || (recrawl !== undefined && recrawl !== stored.recrawl);
  const forgetsManifests = stored.basis.manifests !== basis.manifests;
  const memory = clearShas(stored, (_, file) => forgetsAll || (forgetsManifests && file.is_manifest));
  return { ...memory, basis, recrawl: recrawl ?? stored.recrawl };
}

/** While nothing may be removed, whatever would have gone is remembered, and looked at again next time. */
function mergeFiles(before: ManifestMemory, { unchanged, readings }: ManifestSurvey, keepsAll: boolean) {
  const files = new Map(unchanged);
  for (const [path, { memory }] of readings) files.set(path, memory);
  for (const [path, earlier] of keepsAll ? before.files : []) {
    const now = files.get(path);
    const kept = listDroppedDrafts(earlier.entities, now?.entities ?? []);
    if (!now) files.set(path, { ...earlier, sha: '' });
    else if (kept.length > 0) files.set(path, { ...now, sha: '', entities: [...now.entities, ...kept] });
  }
  return files;
}

function planClaims(
  ctx: Context,
  checkout: RepositoryCheckout,
  before: ManifestMemory,
  survey: ManifestSurvey,
  keepsAll: boolean,
) {
  const files = mergeFiles(before, survey, keepsAll);
  const entities: RepositoryEntity[] = [...files].flatMap(([path, file]) =>
    file.entities.map((draft) => ({ draft, path })),
  );
  const offered: OfferedClaim[] = [...survey.readings.values()].flatMap(({ claims }) => claims);
  if (entities.length === 0 && requireGitHubSettings(ctx).crawl.infer) {
    const inferred = inferClaim(ctx, checkout.repository, survey.codeOwners);
    offered.push(inferred);
    entities.push({ draft: toDraftOutline(inferred.draft), path: null });
  }
  const options: ClaimSyncOptions = {
    covers: (path) => !survey.unchanged.has(path),
    keeps: (path) => path !== '' && (keepsAll || survey.readings.get(path)?.isBroken === true),
  };
  return { files, entities, offered, options };
}

async function saveFindings(
  ctx: Context,
  scope: string,
  survey: ManifestSurvey,
  files: Map<string, FileMemory>,
) {
  const problemPaths = new Set((await loadScopeProblems(ctx, scope)).flatMap(({ path }) => path ?? []));
  const places: [ProblemPlace, SourceFindings | null][] = [];
  for (const [path, { findings }] of survey.readings) {
    if (findings.problems.length > 0 || problemPaths.has(path)) places.push([{ scope, path }, findings]);
  }
  for (const path of problemPaths) if (!files.has(path)) places.push([{ scope, path }, null]);
  await setManyProblems(ctx, places);
}

function listSourceFileChanges(
  before: ManifestMemory,
  { readings }: ManifestSurvey,
  files: Map<string, FileMemory>,
): SourceFileChange[] {
  const gone = before.files.filter(
    ([path, file]) => file.entities.length > 0 && !files.get(path)?.entities.length,
  );
  return [
    ...gone.map(([path]) => ({ path, content: null })),
    ...[...readings].flatMap(([path, { text }]) => (text === undefined ? [] : { path, content: text })),
  ];
}

/** Brings the catalog up to date with a repository's manifests. */
export async function syncManifests(
  ctx: Context,
  checkout: RepositoryCheckout,
  options: ManifestSyncOptions,
): Promise<ManifestSyncResult> {
  const scope = toRepositoryScope(checkout.repository.id);
  const store = await ManifestMemoryStore.open(ctx, checkout.repository.id);
  const stored = store.read();
  const before = dropStaleShas(ctx, checkout, stored, options.recrawl);
  const survey = await surveyManifests(checkout, before, requireGitHubSettings(ctx).crawl.strict);

  let plan = planClaims(ctx, checkout, before, survey, !checkout.complete || survey.hasMore);
  const removed = stored ? (await planSync(ctx, scope, plan.offered, plan.options)).removed : 0;
  const held = removed > 0 && !(await options.mayRemove(removed)) ? removed : 0;
  if (held) plan = planClaims(ctx, checkout, before, survey, true);

  // If the crawl dies below and the file is then changed back, its old SHA must not pass for "already applied".
  if (stored) await store.write(clearShas(before, (path) => !survey.unchanged.has(path)));
  await applySourceFileChanges(ctx, scope, listSourceFileChanges(before, survey, plan.files));
  const { writes } = await syncClaims(ctx, scope, plan.offered, plan.options);
  await saveFindings(ctx, scope, survey, plan.files);
  await store.write({ ...before, code_owners: survey.codeOwnersFile, files: [...plan.files] });

  const manifests = [...plan.files.values()].filter((file) => file.is_manifest).length;
  return { entities: plan.entities, manifests, writes, held, hasMore: survey.hasMore };
}

/** Withdraws all that a repository gave the catalog. Returns how many entities that wrote. */
export async function withdrawManifests(ctx: Context, repositoryId: number): Promise<number> {
  const scope = toRepositoryScope(repositoryId);
  const store = await ManifestMemoryStore.open(ctx, repositoryId);
  const stored = store.read();
  if (stored) await store.write(clearShas(stored, () => true));
  const { writes } = await syncClaims(ctx, scope, []);
  const manifests = (stored?.files ?? []).filter(([, file]) => file.entities.length > 0);
  await applySourceFileChanges(
    ctx,
    scope,
    manifests.map(([path]) => ({ path, content: null })),
  );
  await store.write(null);
  return writes;
}
