import { posix } from 'node:path';
import { toRepositoryScope } from '../../../catalog/claim.ts';
import { setProblems, type StoredProblem } from '../../../catalog/problems.ts';
import type {
  CollectorResult,
  Repository,
  RepositoryIdentity,
  RepositoryView,
  TreeFile,
} from '../../../crawl/collector.ts';
import { createPathMatcher, createRepositoryMatcher } from '../../../crawl/patterns.ts';
import { decodeText } from '../../../formats/text.ts';
import type { Context } from '../../../platform/context.ts';
import { toDigest } from '../../../platform/digest.ts';
import { docsLimits } from '../../../platform/limits/docs.ts';
import { MIB } from '../../../platform/limits/units.ts';
import { publishEntry } from '../../../platform/replica/publish.ts';
import { isMarkdownPath } from '../markdown/targets.ts';
import { collectPaths, siteReplica, sites, type DocBook, type DocSite } from '../site.ts';
import { collectSiteFolders, planBooks } from './books.ts';
import { copyDocs, copyImages, removeOthers } from './copy.ts';
import { DocInventory } from './inventory.ts';
import { readMkDocs, type MkDocsConfig } from './mkdocs.ts';

type Files = ReadonlyMap<string, TreeFile>;
type Warn = (message: string, remedy: string) => void;

const toProblemKey = ({ id }: RepositoryIdentity) => ({ scope: `docs:${id}` });

/** The files that may be read. What a partial listing leaves out is taken to be as it was. */
function collectFiles(
  { config }: Context,
  view: RepositoryView,
  { docs, images, mkdocs }: DocInventory,
): Files {
  const held = view.complete ? [] : [...docs, ...images, ...mkdocs];
  const files = [...held.map(([path, { sha }]) => ({ path, sha, size: 0 })), ...view.files.values()];
  const isExcluded = createPathMatcher(config.docs.exclude_paths);
  return new Map(files.filter(({ path }) => !isExcluded(path)).map((file) => [file.path, file]));
}

/** By folder. A file that cannot be read leaves its last good settings in force. */
async function loadMkDocs(view: RepositoryView, files: Files, inventory: DocInventory, warn: Warn) {
  const byFolder = new Map<string, MkDocsConfig>();
  let hasChanged = false;
  const reads = [...collectSiteFolders(view.entities, view.repository.html_url)].map(async (folder) => {
    const file = files.get(posix.join(folder, 'mkdocs.yml')) ?? files.get(posix.join(folder, 'mkdocs.yaml'));
    if (!file) return;
    let held = inventory.mkdocs.get(file.path);
    if (held?.sha !== file.sha || (view.forced && view.files.has(file.path))) {
      const bytes = file.size <= docsLimits.mkdocsBytes ? await view.read(file.path) : undefined;
      const read = bytes ? readMkDocs(decodeText(bytes)) : { fault: 'it is too large' };
      held = { ...(read.fault && held), ...read, sha: file.sha };
      inventory.mkdocs.set(file.path, held);
      hasChanged = true;
    }
    if (held.fault)
      warn(
        `${file.path} could not be read: ${held.fault}`,
        'Mend it to get the navigation that it describes.',
      );
    byFolder.set(folder, held);
  });
  await Promise.all(reads);
  for (const path of inventory.mkdocs.keys())
    if (!files.has(path)) hasChanged = inventory.mkdocs.delete(path);
  if (hasChanged) await inventory.commit(() => undefined);
  return byFolder;
}

/** Those of `paths` that exist and are within the limits. */
function applyLimits(
  paths: Set<string>,
  files: Files,
  limits: { count: number; bytes: number; of: string },
  warn: Warn,
) {
  const found = [...paths].flatMap((path) => files.get(path) ?? []);
  for (const { path } of found.filter(({ size }) => size > limits.bytes)) {
    warn(
      `${path} is not copied to the docs: it is over ${limits.bytes / MIB} MiB`,
      'Split it, or make it smaller.',
    );
  }
  if (found.length > limits.count) {
    warn(
      `Only the first ${limits.count} ${limits.of} are copied to the docs`,
      'Leave some out with docs.exclude_paths.',
    );
  }
  return found.filter(({ size }) => size <= limits.bytes).slice(0, limits.count);
}

function buildSite(
  { id, full_name, html_url, default_branch }: Repository,
  books: DocBook[],
): DocSite | undefined {
  const content = { repository: { id, full_name, html_url, default_branch }, books };
  return books.length > 0 ? { ...content, digest: toDigest(content) } : undefined;
}

async function saveSite(ctx: Context, { id }: RepositoryIdentity, site: DocSite | undefined, forced = false) {
  const scope = toRepositoryScope(id);
  await ctx.store.transaction(async (tx) => {
    if ((await tx.get(sites, scope))?.digest === site?.digest && !(forced && site)) return;
    if (site) tx.put(sites, scope, site);
    else tx.delete(sites, scope);
    publishEntry(ctx, tx, siteReplica, scope, site ?? null);
  });
}

export async function removeDocs(ctx: Context, repository: RepositoryIdentity): Promise<void> {
  const inventory = await DocInventory.load(ctx, repository.id);
  await removeOthers(ctx, repository.id, inventory, new Set());
  if (inventory.mkdocs.size > 0) await inventory.commit(() => inventory.mkdocs.clear());
  await saveSite(ctx, repository, undefined);
  await setProblems(ctx, toProblemKey(repository), null);
}

export async function collectDocs(ctx: Context, view: RepositoryView): Promise<CollectorResult> {
  const { repository, entities } = view;
  const { exclude_repositories, private_repositories } = ctx.config.docs;
  const isExcluded = createRepositoryMatcher(exclude_repositories);
  if (isExcluded(repository.full_name) || (repository.private && !private_repositories)) {
    await removeDocs(ctx, repository);
    return { documents: 0 };
  }
  const problems: StoredProblem[] = [];
  const warn: Warn = (message, remedy) => problems.push({ severity: 'warning', message, remedy });
  const inventory = await DocInventory.load(ctx, repository.id);
  const files = collectFiles(ctx, view, inventory);
  const docFiles = {
    repositoryUrl: repository.html_url,
    markdown: new Set([...files.keys()].filter(isMarkdownPath)),
    mkdocs: await loadMkDocs(view, files, inventory, warn),
  };
  const planned = planBooks(entities, docFiles);
  const docs = applyLimits(
    collectPaths(planned),
    files,
    { count: docsLimits.docsPerRepository, bytes: docsLimits.fileBytes, of: 'pages' },
    warn,
  );
  await copyDocs(ctx, view, inventory, docs);

  // A file that has outgrown the limit keeps its last good copy.
  const kept = new Set([...collectPaths(planned)].filter((path) => inventory.docs.has(path)));
  const books = planned.map((book) => ({
    ...book,
    outline: book.outline.filter(({ path }) => !path || kept.has(path)),
  }));
  await saveSite(ctx, repository, buildSite(repository, books), view.forced);

  const shown = new Set(
    [...kept].flatMap((path) => inventory.docs.get(path)?.images ?? []).filter((path) => files.has(path)),
  );
  const imageLimits = { count: docsLimits.imagesPerRepository, bytes: docsLimits.imageBytes, of: 'images' };
  const unlisted = [...files.keys()].filter((path) => !view.files.has(path));
  await removeOthers(ctx, repository.id, inventory, new Set([...kept, ...shown, ...unlisted]));
  await copyImages(view, inventory, applyLimits(shown, files, imageLimits, warn));

  const owners = [...new Set(entities.flatMap(({ draft }) => draft.owner_ref ?? []))].slice(0, 50);
  problems.sort((a, b) => a.message.localeCompare(b.message));
  await setProblems(ctx, toProblemKey(repository), { problems, repo: repository.full_name, owners });
  return { documents: inventory.docs.size };
}
