import type { EntityFileStatus } from '../../schemas/kubernetes.ts';
import type { OfferedClaim } from '../catalog/claim.ts';
import { saveSourceFiles } from '../catalog/source-files.ts';
import { batches } from '../core/batches.ts';
import { fold } from '../core/reference.ts';
import type { ManifestEntity } from '../formats/read.ts';
import { quoted } from '../formats/reading.ts';
import type { Context } from '../platform/context.ts';
import { digestOf } from '../platform/digest.ts';
import {
  entityFilesOf,
  KUBERNETES_SCOPE,
  saveEntityFile,
  type EntityFile,
  type FetchedFile,
} from './entity-file-record.ts';
import { locateEntityFile } from './file-reference.ts';
import type { Identities } from './identity.ts';
import { requestFetch } from './jobs.ts';
import type { Place } from './place.ts';

/** The file's entity for a workload, or why there is none. */
function choose(
  { entities, fault, location }: FetchedFile,
  place: Place,
  fragment?: string,
): ManifestEntity | string {
  const named = entities.find(({ draft }) => fold(draft.name) === fold(fragment ?? place.name));
  const [only, another] = entities;
  const chosen = named ?? (fragment === undefined && !another && !fault ? only : undefined);
  if (chosen) return chosen;
  if (fault) return fault;
  const names = entities.slice(0, 10).map(({ draft }) => draft.name);
  return fragment === undefined
    ? `${location.path} describes several entities (${names.join(', ')}). Choose one with #name.`
    : `${location.path} has no entity named ${quoted(fragment)}. It has ${names.join(', ')}.`;
}

const claimOf = ({ source_path: path, url }: FetchedFile, { draft, line }: ManifestEntity): OfferedClaim => ({
  draft,
  source: { type: 'entity_file', provider: 'kubernetes', label: path, path, line, url },
});

function statusOf(reference: string, error: string | undefined, fetched?: FetchedFile): EntityFileStatus {
  const status = error ? 'error' : fetched ? 'synced' : 'pending';
  return { reference, status, error: error ?? null, url: fetched?.url ?? null, sha: fetched?.sha ?? null };
}

async function keepOnly(
  ctx: Context,
  wanted: Map<string, EntityFile>,
  known: ReadonlyMap<string, EntityFile>,
) {
  const added = [...wanted.values()].filter(({ id }) => !known.has(id));
  const dropped = [...known.values()].filter(({ id }) => !wanted.has(id));
  for (const batch of batches([...added, ...dropped], { count: 100 })) {
    await ctx.store.transaction((tx) => {
      for (const { id } of batch) {
        saveEntityFile(ctx, tx, id, wanted.get(id) ?? null);
        if (wanted.has(id)) requestFetch(ctx, tx, id);
      }
    });
  }
}

async function forgetUnusedTexts(ctx: Context, held: (string | undefined)[], used: (string | undefined)[]) {
  const inUse = new Set(used);
  const unused = [...new Set(held)].flatMap((path) =>
    path && !inUse.has(path) ? { path, content: null } : [],
  );
  await saveSourceFiles(ctx, KUBERNETES_SCOPE, unused);
}

/**
 * Gives each place the status and content of its entity file, and has files fetched that are new. `faults` are
 * the broken rules of entities that were read all the same.
 */
export async function enrichPlaces(ctx: Context, places: readonly Place[], identities: Identities) {
  const known = new Map(await entityFilesOf(ctx));
  const wanted = new Map<string, EntityFile>();
  const faults = new Map<OfferedClaim | undefined, ManifestEntity['diagnostics']>();
  // The same workload in a cluster that is deployed by hand has the same repository.
  const namesakes = new Map(
    places.flatMap(({ name, repository }) => (repository ? [[name, repository]] : [])),
  );

  function enrich(place: Place): Place {
    const written = place.annotated.entity_file;
    if (!written) return { ...place, entity_file: undefined, manifest: undefined };
    const urls = [(place.repository ?? namesakes.get(place.name))?.url, identities.knownRepositoryOf(place)];
    const reference = locateEntityFile(
      ctx,
      written,
      urls.filter((url) => url !== undefined),
    );
    if ('error' in reference) return { ...place, entity_file: statusOf(written, reference.error) };
    const id = digestOf(reference.locations);
    const file = known.get(id) ?? { id, locations: reference.locations };
    wanted.set(id, file);
    const { fetched, error } = file;
    const chosen = fetched && choose(fetched, place, reference.fragment);
    if (!fetched || typeof chosen !== 'object' || error) {
      return {
        ...place,
        entity_file: statusOf(written, error ?? (typeof chosen === 'string' ? chosen : undefined), fetched),
      };
    }
    const manifest = claimOf(fetched, chosen);
    faults.set(manifest, chosen.diagnostics);
    return { ...place, entity_file: statusOf(written, undefined, fetched), manifest };
  }

  const enriched = places.map(enrich);
  const textsOf = (files: Iterable<EntityFile>, all: readonly Place[]) => [
    ...[...files].map(({ fetched }) => fetched?.source_path),
    ...all.map(({ manifest }) => manifest?.source.path),
  ];
  await forgetUnusedTexts(ctx, textsOf(known.values(), places), textsOf(wanted.values(), enriched));
  await keepOnly(ctx, wanted, known);
  return { places: enriched, faults };
}
