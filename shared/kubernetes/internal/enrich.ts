import type { EntityFileStatus } from '../../../schemas/kubernetes.ts';
import type { OfferedClaim } from '../../catalog/claim.ts';
import { applySourceFileChanges } from '../../catalog/source-files.ts';
import { toBatches } from '../../core/batches.ts';
import { foldCase } from '../../core/reference.ts';
import type { ManifestEntity } from '../../formats/read.ts';
import { quoteText } from '../../formats/reading.ts';
import type { Context } from '../../platform/context.ts';
import { toDigest } from '../../platform/digest.ts';
import {
  KUBERNETES_SCOPE,
  loadEntityFiles,
  saveEntityFile,
  type EntityFile,
  type FetchedEntityFile,
} from './entity-file-record.ts';
import { locateEntityFile } from './file-reference.ts';
import type { WorkloadMatcher } from './identity.ts';
import { requestFileFetch } from './jobs.ts';
import type { WorkloadLocation } from './place.ts';

/** The file's entity for a workload, or why there is none. */
function chooseEntity(
  { entities, fault, location }: FetchedEntityFile,
  place: WorkloadLocation,
  fragment?: string,
): ManifestEntity | string {
  const named = entities.find(({ draft }) => foldCase(draft.name) === foldCase(fragment ?? place.name));
  const [only, another] = entities;
  const chosen = named ?? (fragment === undefined && !another && !fault ? only : undefined);
  if (chosen) return chosen;
  if (fault) return fault;
  const names = entities.slice(0, 10).map(({ draft }) => draft.name);
  return fragment === undefined
    ? `${location.path} describes several entities (${names.join(', ')}). Choose one with #name.`
    : `${location.path} has no entity named ${quoteText(fragment)}. It has ${names.join(', ')}.`;
}

const toClaim = (
  { source_path: path, url }: FetchedEntityFile,
  { draft, line }: ManifestEntity,
): OfferedClaim => ({
  draft,
  source: { type: 'entity_file', provider: 'kubernetes', label: path, path, line, url },
});

function toStatus(
  reference: string,
  error: string | undefined,
  fetched?: FetchedEntityFile,
): EntityFileStatus {
  const status = error ? 'error' : fetched ? 'synced' : 'pending';
  return { reference, status, error: error ?? null, url: fetched?.url ?? null, sha: fetched?.sha ?? null };
}

async function syncFileRecords(
  ctx: Context,
  wanted: Map<string, EntityFile>,
  known: ReadonlyMap<string, EntityFile>,
) {
  const added = [...wanted.values()].filter(({ id }) => !known.has(id));
  const dropped = [...known.values()].filter(({ id }) => !wanted.has(id));
  for (const batch of toBatches([...added, ...dropped], { count: 100 })) {
    await ctx.store.transaction((tx) => {
      for (const { id } of batch) {
        saveEntityFile(ctx, tx, id, wanted.get(id) ?? null);
        if (wanted.has(id)) requestFileFetch(ctx, tx, id);
      }
    });
  }
}

async function deleteUnusedTexts(ctx: Context, held: (string | undefined)[], used: (string | undefined)[]) {
  const inUse = new Set(used);
  const unused = [...new Set(held)].flatMap((path) =>
    path && !inUse.has(path) ? { path, content: null } : [],
  );
  await applySourceFileChanges(ctx, KUBERNETES_SCOPE, unused);
}

/**
 * Adds each workload's entity file and its status, and queues new files for fetching. `faults` holds the diagnostics of
 * entities that were read despite them.
 */
export async function enrichPlaces(
  ctx: Context,
  places: readonly WorkloadLocation[],
  identities: WorkloadMatcher,
) {
  const known = new Map(await loadEntityFiles(ctx));
  const wanted = new Map<string, EntityFile>();
  const faults = new Map<OfferedClaim | undefined, ManifestEntity['diagnostics']>();
  // A workload deployed by hand borrows the repository of one with the same name elsewhere.
  const namesakes = new Map(
    places.flatMap(({ name, repository }) => (repository ? [[name, repository]] : [])),
  );

  function enrich(place: WorkloadLocation): WorkloadLocation {
    const written = place.annotated.entity_file;
    if (!written) return { ...place, entity_file: undefined, manifest: undefined };
    const urls = [(place.repository ?? namesakes.get(place.name))?.url, identities.findRepositoryUrl(place)];
    const reference = locateEntityFile(
      ctx,
      written,
      urls.filter((url) => url !== undefined),
    );
    if ('error' in reference) return { ...place, entity_file: toStatus(written, reference.error) };
    const id = toDigest(reference.locations);
    const file = known.get(id) ?? { id, locations: reference.locations };
    wanted.set(id, file);
    const { fetched, error } = file;
    const chosen = fetched && chooseEntity(fetched, place, reference.fragment);
    if (!fetched || typeof chosen !== 'object' || error) {
      return {
        ...place,
        entity_file: toStatus(written, error ?? (typeof chosen === 'string' ? chosen : undefined), fetched),
      };
    }
    const manifest = toClaim(fetched, chosen);
    faults.set(manifest, chosen.diagnostics);
    return { ...place, entity_file: toStatus(written, undefined, fetched), manifest };
  }

  const enriched = places.map(enrich);
  const listPaths = (files: Iterable<EntityFile>, all: readonly WorkloadLocation[]) => [
    ...[...files].map(({ fetched }) => fetched?.source_path),
    ...all.map(({ manifest }) => manifest?.source.path),
  ];
  await deleteUnusedTexts(ctx, listPaths(known.values(), places), listPaths(wanted.values(), enriched));
  await syncFileRecords(ctx, wanted, known);
  return { places: enriched, faults };
}
