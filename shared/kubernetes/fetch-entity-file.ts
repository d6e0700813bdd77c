import { saveSourceFiles } from '../catalog/source-files.ts';
import { jsonBytes } from '../core/batches.ts';
import { formatFileUrl, parseRepositoryName } from '../core/repository.ts';
import { readManifest } from '../formats/read.ts';
import { decodeText } from '../formats/text.ts';
import type { Context } from '../platform/context.ts';
import { sameValue } from '../platform/digest.ts';
import { hasReason, PorticoError, unlessMissing } from '../platform/errors.ts';
import { BlobReader } from '../platform/github/blobs.ts';
import { githubFor } from '../platform/github/client.ts';
import { findRepositoryByName } from '../platform/github/repositories.ts';
import { listTree } from '../platform/github/tree.ts';
import { kubernetesLimits } from '../platform/limits/kubernetes.ts';
import { KIB } from '../platform/limits/units.ts';
import {
  entityFileRecords,
  KUBERNETES_SCOPE,
  saveEntityFile,
  type EntityFile,
  type FetchedFile,
} from './entity-file-record.ts';
import type { FileLocation } from './file-reference.ts';
import { requestSync } from './jobs.ts';

/** Aliases can make far more of a file than was written. */
const PARSED_BYTES = 900 * KIB;

type Outcome = Pick<EntityFile, 'fetched' | 'error'>;

async function parse(bytes: Uint8Array, path: string): Promise<Pick<FetchedFile, 'entities' | 'fault'>> {
  const { entities, diagnostics, unreadable } = await readManifest(bytes, {
    path,
    partial: true,
    expected: true,
  });
  if (jsonBytes(entities) > PARSED_BYTES) return { entities: [], fault: `${path} expands to too much data` };
  if (entities.length > 0 && unreadable === 0) return { entities };
  const cause = diagnostics.find(({ severity }) => severity === 'error');
  return {
    entities,
    fault: cause ? `${path}, line ${cause.line}: ${cause.message}` : `${path} describes no entity`,
  };
}

/** Undefined if the file is not there. It goes by the tree, which gives the SHA and leaves symlinks out. */
async function fetchFrom(
  ctx: Context,
  location: FileLocation,
  cached?: FetchedFile,
): Promise<Outcome | undefined> {
  const { repo, ref, path } = location;
  const github = await githubFor(ctx, parseRepositoryName(repo).owner, { background: true });
  const repository = await findRepositoryByName(github, repo);
  if (!repository?.commit) return undefined;
  const isDefault = ref === undefined || ref === repository.default_branch;
  const tree = await unlessMissing(listTree(github, repository, isDefault ? repository.commit : ref));
  const file = tree?.files.get(path);
  if (!file) return undefined;
  if (file.size > kubernetesLimits.entityFileBytes) {
    return { error: `${path} is larger than ${kubernetesLimits.entityFileBytes / KIB} KiB` };
  }
  const whereabouts = {
    location,
    repository_id: repository.id,
    source_path: `${repository.full_name}${isDefault ? '' : `@${ref}`}/${path}`,
    url: formatFileUrl(repository, path, { ref }),
    sha: file.sha,
  };
  if (cached?.sha === file.sha && cached.source_path === whereabouts.source_path) {
    return { fetched: { ...cached, ...whereabouts } };
  }
  const bytes = await new BlobReader(github, repository).read(file);
  await saveSourceFiles(ctx, KUBERNETES_SCOPE, [
    { path: whereabouts.source_path, content: decodeText(bytes) },
  ]);
  return { fetched: { ...whereabouts, ...(await parse(bytes, path)) } };
}

async function search(ctx: Context, { locations, fetched }: EntityFile): Promise<Outcome> {
  for (const location of locations) {
    const outcome = await fetchFrom(ctx, location, fetched);
    if (outcome) return outcome;
  }
  const repos = new Set(locations.map(({ repo }) => repo));
  const [{ path = '', ref } = {}] = locations;
  return { error: `${path} was not found in ${[...repos].join(' or ')}${ref ? ` at ${ref}` : ''}` };
}

function record(ctx: Context, id: string, { fetched, error }: Outcome): Promise<void> {
  return ctx.store.transaction(async (tx) => {
    const before = await tx.get(entityFileRecords, id);
    if (!before) return;
    const after = { ...before, fetched: fetched ?? before.fetched, error };
    saveEntityFile(ctx, tx, id, { ...after, checked_at: ctx.clock.now() });
    if (!sameValue(after, before)) requestSync(ctx, tx);
  });
}

/** Downloads the file if its SHA has changed. A failure is recorded, and what was fetched before is kept. */
export async function fetchEntityFile(ctx: Context, id: string): Promise<void> {
  const file = await ctx.store.get(entityFileRecords, id);
  if (!file) return;
  try {
    await record(ctx, id, await search(ctx, file));
  } catch (error) {
    if (!(error instanceof PorticoError)) throw error;
    await record(ctx, id, { error: error.message });
    // Likely to pass, so it is worth the job's further attempts.
    if (hasReason(error, 'transient')) throw error;
  }
}
