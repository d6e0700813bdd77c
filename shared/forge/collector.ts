import { posix } from 'node:path';
import type { MoldSource } from '../../schemas/forge-api.ts';
import type { Diagnostic } from '../../schemas/manifest-api.ts';
import { clearProblems, setProblems, type StoredProblem } from '../catalog/problems.ts';
import { fold } from '../core/reference.ts';
import { formatFileUrl } from '../core/repository.ts';
import { entryOf } from '../core/values.ts';
import type { Collector, RepositoryView } from '../crawl/collector.ts';
import { surveyFile } from '../formats/survey.ts';
import { audit } from '../platform/audit.ts';
import type { Context } from '../platform/context.ts';
import { digestOf, sameValue } from '../platform/digest.ts';
import { forgeLimits } from '../platform/limits/forge.ts';
import { publish } from '../platform/replica/publish.ts';
import { collectionOf } from '../platform/store/collection.ts';
import { moldId, moldRecords, moldReplica, moldsBySlug, rowOf, type MoldRecord } from './mold-store.ts';
import { needsOf } from './needs.ts';
import { readMold } from './read.ts';

interface Seen {
  sha: string;
  /** For a mold: changes with its skeleton, and with the name of its repository. */
  surroundings?: string;
}

/** Stored before a mold is changed, so that after a crawl that dies the next looks again, whatever the file holds by then. */
const CHANGING: Seen = { sha: '', surroundings: 'changing' };

/** By repository id: each file that might be a mold, by path. */
const moldFiles = collectionOf<Record<string, Seen>>()({ name: 'mold_files' });

const MOLD_PLACE = /^\.(shoehorn|portico)\/molds\/([^/]+|.+\/(template|mold))\.(ya?ml|json)$/;
const SHARED_PLACE =
  /^\.(shoehorn|portico)\/.+\.(ya?ml|json)$|^molds\/([^/]+|.+\/(template|mold))\.(ya?ml|json)$/;
const UNREADABLE: Diagnostic = {
  severity: 'error',
  field: '',
  message: 'The file is too large',
  line: 1,
  column: 1,
};

const mayBeMold = (path: string) => SHARED_PLACE.test(path) && !/\/skeletons?\//.test(path);
const problemScope = (repositoryId: number) => `molds:${repositoryId}`;

/** A file that was a mold stays one while it is too broken to tell, so that its last good version is kept. */
function isMold(path: string, bytes: Uint8Array, wasMold: boolean): boolean {
  const { skipped, entries } = surveyFile(bytes, { path });
  const isUnclear = entries.every(({ content }) => content === 'unknown');
  return skipped === 'mold' || (isUnclear && (wasMold || MOLD_PLACE.test(path)));
}

function surroundingsOf({ repository, files }: RepositoryView, path: string): string {
  const folder = `${posix.dirname(path)}/`;
  const beside = [...files.values()].filter((file) => file.path.startsWith(folder));
  return digestOf([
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
    if (!latest || sameValue(before, after)) return after;
    if (after) tx.put(moldRecords, id, after);
    else tx.delete(moldRecords, id);
    publish(ctx, tx, moldReplica, id, after ? rowOf(after) : null);
    const outline = (record?: MoldRecord) => record && { version: record.mold.version, ...record.source };
    const action = `mold.${before && after ? 'updated' : after ? 'created' : 'deleted'}` as const;
    audit(ctx, tx, { action, id, name: latest.mold.slug, before: outline(before), after: outline(after) });
    return after;
  });
}

async function rivalry(ctx: Context, { mold, source }: MoldRecord): Promise<StoredProblem[]> {
  const [holder] = (await moldsBySlug(ctx)).get(fold(mold.slug)) ?? [];
  if (!holder || moldId(holder.source) === moldId(source)) return [];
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
  const needs = mold && needsOf(mold);
  const record = await changeMold(ctx, moldId(source), (before) => {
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
    { scope: problemScope(id), path },
    {
      problems: [...problems, ...(record ? await rivalry(ctx, record) : [])],
      repo: full_name,
      owners: [...new Set(view.entities.flatMap(({ draft }) => draft.owner_ref ?? []))],
    },
  );
}

async function removeMold(ctx: Context, repository_id: number, path: string): Promise<void> {
  await changeMold(ctx, moldId({ repository_id, path }), () => undefined);
  await setProblems(ctx, { scope: problemScope(repository_id), path }, null);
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
      const seen = entryOf(before, path);
      if (view.forced || seen?.sha !== sha) return true;
      return seen.surroundings !== undefined && seen.surroundings !== surroundingsOf(view, path);
    });

    const stored = { ...before };
    const noteChanging = (path: string) =>
      ctx.store.put(moldFiles, String(id), Object.assign(stored, { [path]: CHANGING }));
    let count = [...after.values()].filter(({ surroundings }) => surroundings).length;
    const contents = await Promise.all(changed.map(({ path }) => view.read(path)));
    for (const [index, { path, sha }] of changed.entries()) {
      const [bytes, wasMold] = [contents[index], Boolean(entryOf(before, path)?.surroundings)];
      const isOne = bytes ? isMold(path, bytes, wasMold) : wasMold || MOLD_PLACE.test(path);
      if (isOne && !wasMold && ++count > forgeLimits.moldsPerRepository) continue;
      if (isOne) {
        await noteChanging(path);
        await collectMold(ctx, view, path, bytes);
      }
      after.set(path, { sha, surroundings: isOne ? surroundingsOf(view, path) : undefined });
    }
    for (const [path, { surroundings }] of Object.entries(before)) {
      if (!surroundings || after.get(path)?.surroundings) continue;
      await noteChanging(path);
      await removeMold(ctx, id, path);
    }
    if (changed.length > 0) {
      const message = `Only the first ${forgeLimits.moldsPerRepository} molds of a repository are read`;
      const problems =
        count > forgeLimits.moldsPerRepository ? [{ severity: 'error' as const, message }] : [];
      await setProblems(ctx, { scope: problemScope(id) }, { problems, repo });
    }
    const files = Object.fromEntries(after);
    if (!sameValue(files, stored)) await ctx.store.put(moldFiles, String(id), files);
    return {};
  },

  async remove(ctx, { id }) {
    const seen = await ctx.store.get(moldFiles, String(id));
    if (!seen) return;
    const paths = Object.keys(seen).filter((path) => seen[path]?.surroundings);
    await ctx.store.put(moldFiles, String(id), Object.fromEntries(paths.map((path) => [path, CHANGING])));
    for (const path of paths) await changeMold(ctx, moldId({ repository_id: id, path }), () => undefined);
    await clearProblems(ctx, problemScope(id));
    await ctx.store.delete(moldFiles, String(id));
  },
};
