import { applySourceFileChanges } from '../../catalog/source-files.ts';
import { countJsonBytes } from '../../core/batches.ts';
import { formatFileUrl, parseRepositoryName } from '../../core/repository.ts';
import { readManifest } from '../../formats/read.ts';
import { decodeText } from '../../formats/text.ts';
import type { Context } from '../../platform/context.ts';
import { isSameValue } from '../../platform/digest.ts';
import { hasReason, ignoreMissing, PorticoError } from '../../platform/errors.ts';
import { BlobReader } from '../../platform/github/blobs.ts';
import { connectGitHub } from '../../platform/github/client.ts';
import { fetchRepositoryByName } from '../../platform/github/repositories.ts';
import { fetchTree } from '../../platform/github/tree.ts';
import { kubernetesLimits } from '../../platform/limits/kubernetes.ts';
import { KIB } from '../../platform/limits/units.ts';
import {
  entityFileRecords,
  KUBERNETES_SCOPE,
  saveEntityFile,
  type EntityFile,
  type FetchedEntityFile,
} from './entity-file-record.ts';
import type { FileLocation } from './file-reference.ts';
import { requestClusterSync } from './jobs.ts';

/** YAML aliases can expand a small file into more than a record can hold. */
const PARSED_BYTES = 900 * KIB;

type FetchResult = Pick<EntityFile, 'fetched' | 'error'>;

async function parse(
  bytes: Uint8Array,
  path: string,
): Promise<Pick<FetchedEntityFile, 'entities' | 'fault'>> {
  const { entities, diagnostics, unreadable } = await readManifest(bytes, {
    path,
    partial: true,
    expected: true,
  });
  if (countJsonBytes(entities) > PARSED_BYTES)
    return { entities: [], fault: `${path} expands to too much data` };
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
  cached?: FetchedEntityFile,
): Promise<FetchResult | undefined> {
  const { repo, ref, path } = location;
  const github = await connectGitHub(ctx, parseRepositoryName(repo).owner, { background: true });
  const repository = await fetchRepositoryByName(github, repo);
  if (!repository?.commit) return undefined;
  const isDefault = ref === undefined || ref === repository.default_branch;
  const tree = await ignoreMissing(fetchTree(github, repository, isDefault ? repository.commit : ref));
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
  await applySourceFileChanges(ctx, KUBERNETES_SCOPE, [
    { path: whereabouts.source_path, content: decodeText(bytes) },
  ]);
  return { fetched: { ...whereabouts, ...(await parse(bytes, path)) } };
}

async function fetchFirstFound(ctx: Context, { locations, fetched }: EntityFile): Promise<FetchResult> {
  for (const location of locations) {
    const outcome = await fetchFrom(ctx, location, fetched);
    if (outcome) return outcome;
  }
  const repos = new Set(locations.map(({ repo }) => repo));
  const [{ path = '', ref } = {}] = locations;
  return { error: `${path} was not found in ${[...repos].join(' or ')}${ref ? ` at ${ref}` : ''}` };
}

function recordResult(ctx: Context, id: string, { fetched, error }: FetchResult): Promise<void> {
  return ctx.store.transaction(async (tx) => {
    const before = await tx.get(entityFileRecords, id);
    if (!before) return;
    const after = { ...before, fetched: fetched ?? before.fetched, error };
    saveEntityFile(ctx, tx, id, { ...after, checked_at: ctx.clock.now() });
    if (!isSameValue(after, before)) requestClusterSync(ctx, tx);
  });
}

/** Downloads the file if its SHA has changed. A failure is recorded, and what was fetched before is kept. */
export async function fetchEntityFile(ctx: Context, id: string): Promise<void> {
  const file = await ctx.store.get(entityFileRecords, id);
  if (!file) return;
  try {
    await recordResult(ctx, id, await fetchFirstFound(ctx, file));
  } catch (error) {
    if (!(error instanceof PorticoError)) throw error;
    await recordResult(ctx, id, { error: error.message });
    // The failure is transient, so the job should retry.
    if (hasReason(error, 'transient')) throw error;
  }
}
