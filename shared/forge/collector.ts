import { posix } from 'node:path';
import type { MoldSource } from '../../schemas/forge-api.ts';
import type { Diagnostic } from '../../schemas/manifest-api.ts';
import { clearProblems, setProblems, type StoredProblem } from '../catalog/problems.ts';
import { foldCase } from '../core/reference.ts';
import { formatFileUrl } from '../core/repository.ts';
import { getOwn } from '../core/values.ts';
import type { Collector, RepositoryView } from '../crawl/collector.ts';
import { surveyFile } from '../formats/survey.ts';
import { audit } from '../platform/audit.ts';
import type { Context } from '../platform/context.ts';
import { isSameValue, toDigest } from '../platform/digest.ts';
import { forgeLimits } from '../platform/limits/forge.ts';
import { publishEntry } from '../platform/replica/publish.ts';
import { defineCollection } from '../platform/store/collection.ts';
import { collectNeeds } from './internal/needs.ts';
import {
  loadMoldsBySlug,
  moldRecords,
  moldReplica,
  toMoldId,
  toMoldRow,
  type MoldRecord,
} from './mold-store.ts';
import { readMold } from './read.ts';

interface SeenFile {
  sha: string;
  /** Set only for a mold: a digest of its folder's files and its repository's name and branch. */
  surroundings?: string;
}

/** Stored before a mold is changed, so that if the crawl dies the next one reads the file again. */
const CHANGING: SeenFile = { sha: '', surroundings: 'changing' };

/** By repository id: each file that might be a mold, by path. */
const moldFiles = defineCollection<Record<string, SeenFile>>()({ name: 'mold_files' });

const MOLD_PATH = /^\.(shoehorn|portico)\/molds\/([^/]+|.+\/(template|mold))\.(ya?ml|json)$/;
const CANDIDATE_PATH =
  /^\.(shoehorn|portico)\/.+\.(ya?ml|json)$|^molds\/([^/]+|.+\/(template|mold))\.(ya?ml|json)$/;
const UNREADABLE: Diagnostic = {
  severity: 'error',
  field: '',
  message: 'The file is too large',
  line: 1,
  column: 1,
};

const mayBeMold = (path: string) => CANDIDATE_PATH.test(path) && !/\/skeletons?\//.test(path);
const toProblemScope = (repositoryId: number) => `molds:${repositoryId}`;

/** A file that was a mold stays one while it is too broken to tell, so that its last good version is kept. */
function isMold(path: string, bytes: Uint8Array, wasMold: boolean): boolean {
  const { skipped, entries } = surveyFile(bytes, { path });
  const isUnclear = entries.every(({ content }) => content === 'unknown');
  return skipped === 'mold' || (isUnclear && (wasMold || MOLD_PATH.test(path)));
}

function toFolderDigest({ repository, files }: RepositoryView, path: string): string {
  const folder = `${posix.dirname(path)}/`;
  const beside = [...files.values()].filter((file) => file.path.startsWith(folder));
  return toDigest([
    repository.full_name,
    repository.default_branch,
    beside.map((file) => [file.path, file.sha]),
  ]);
}

function changeMold(ctx: Context, id: string, change: (before?: MoldRecord) => MoldRecord | undefined) {
  return ctx.store.transaction(async (tx) => {
    const before = await tx.get(moldRecords, id);
    const after = change(before);
    const latest = after ?? before;
    if (!latest || isSameValue(before, after)) return after;
    if (after) tx.put(moldRecords, id, after);
    else tx.delete(moldRecords, id);
    publishEntry(ctx, tx, moldReplica, id, after ? toMoldRow(after) : null);
    const summarize = (record?: MoldRecord) => record && { version: record.mold.version, ...record.source };
    const action = `mold.${before && after ? 'updated' : after ? 'created' : 'deleted'}` as const;
    audit(ctx, tx, {
      action,
      id,
      name: latest.mold.slug,
      before: summarize(before),
      after: summarize(after),
    });
    return after;
  });
}

async function loadConflicts(ctx: Context, { mold, source }: MoldRecord): Promise<StoredProblem[]> {
  const [holder] = (await loadMoldsBySlug(ctx)).get(foldCase(mold.slug)) ?? [];
  if (!holder || toMoldId(holder.source) === toMoldId(source)) return [];
  const message = `The mold ${mold.slug} is already defined by ${holder.source.repository}/${holder.source.path}, so this one is not used`;
  return [
    { severity: 'error', field: 'metadata.name', message, remedy: 'Give it another name.', url: source.url },
  ];
}

async function collectMold(ctx: Context, view: RepositoryView, path: string, bytes: Uint8Array | undefined) {
  const { id, full_name, commit } = view.repository;
  const url = formatFileUrl(view.repository, path);
  const source: MoldSource = { repository_id: id, repository: full_name, path, commit: commit ?? '', url };
  const { mold, diagnostics } = bytes
    ? readMold(bytes, { path })
    : { mold: undefined, diagnostics: [UNREADABLE] };
  const needs = mold && collectNeeds(mold);
  const record = await changeMold(ctx, toMoldId(source), (before) => {
    if (!mold || !needs)
      return before && { ...before, source: { ...source, commit: before.source.commit }, stale: true };
    return {
      mold,
      needs,
      source,
      stale: false,
      since: before?.mold.slug === mold.slug ? before.since : ctx.clock.now(),
    };
  });
  const problems = diagnostics.map((diagnostic) => ({ ...diagnostic, url: `${url}#L${diagnostic.line}` }));
  await setProblems(
    ctx,
    { scope: toProblemScope(id), path },
    {
      problems: [...problems, ...(record ? await loadConflicts(ctx, record) : [])],
      repo: full_name,
      owners: [...new Set(view.entities.flatMap(({ draft }) => draft.owner_ref ?? []))],
    },
  );
}

async function removeMold(ctx: Context, repository_id: number, path: string): Promise<void> {
  await changeMold(ctx, toMoldId({ repository_id, path }), () => undefined);
  await setProblems(ctx, { scope: toProblemScope(repository_id), path }, null);
}

/** Finds molds in crawled repositories. A run reads a skeleton later, at the commit that is noted here. */
export const collector: Collector = {
  name: 'molds',

  async collect(ctx, view) {
    const { id, full_name: repo } = view.repository;
    const before = (await ctx.store.get(moldFiles, String(id))) ?? {};
    const candidates = [...view.files.values()].filter(({ path }) => mayBeMold(path));
    const after = new Map(Object.entries(before).filter(([path]) => !view.complete || view.files.has(path)));
    const changed = candidates.filter(({ path, sha }) => {
      const seen = getOwn(before, path);
      if (view.forced || seen?.sha !== sha) return true;
      return seen.surroundings !== undefined && seen.surroundings !== toFolderDigest(view, path);
    });

    const stored = { ...before };
    const markChanging = (path: string) =>
      ctx.store.put(moldFiles, String(id), Object.assign(stored, { [path]: CHANGING }));
    let count = [...after.values()].filter(({ surroundings }) => surroundings).length;
    const contents = await Promise.all(changed.map(({ path }) => view.read(path)));
    for (const [index, { path, sha }] of changed.entries()) {
      const [bytes, wasMold] = [contents[index], Boolean(getOwn(before, path)?.surroundings)];
      const isOne = bytes ? isMold(path, bytes, wasMold) : wasMold || MOLD_PATH.test(path);
      if (isOne && !wasMold && ++count > forgeLimits.moldsPerRepository) continue;
      if (isOne) {
        await markChanging(path);
        await collectMold(ctx, view, path, bytes);
      }
      after.set(path, { sha, surroundings: isOne ? toFolderDigest(view, path) : undefined });
    }
    for (const [path, { surroundings }] of Object.entries(before)) {
      if (!surroundings || after.get(path)?.surroundings) continue;
      await markChanging(path);
      await removeMold(ctx, id, path);
    }
    if (changed.length > 0) {
      const message = `Only the first ${forgeLimits.moldsPerRepository} molds of a repository are read`;
      const problems =
        count > forgeLimits.moldsPerRepository ? [{ severity: 'error' as const, message }] : [];
      await setProblems(ctx, { scope: toProblemScope(id) }, { problems, repo });
    }
    const files = Object.fromEntries(after);
    if (!isSameValue(files, stored)) await ctx.store.put(moldFiles, String(id), files);
    return {};
  },

  async remove(ctx, { id }) {
    const seen = await ctx.store.get(moldFiles, String(id));
    if (!seen) return;
    const paths = Object.keys(seen).filter((path) => seen[path]?.surroundings);
    await ctx.store.put(moldFiles, String(id), Object.fromEntries(paths.map((path) => [path, CHANGING])));
    for (const path of paths) await changeMold(ctx, toMoldId({ repository_id: id, path }), () => undefined);
    await clearProblems(ctx, toProblemScope(id));
    await ctx.store.delete(moldFiles, String(id));
  },
};
