import type { Diagnostic } from '../../../schemas/manifest-api.ts';
import type { OfferedClaim } from '../../catalog/claim.ts';
import { loadProblemBoard } from '../../catalog/problem-board.ts';
import { setManyProblems, type SourceFindings, type StoredProblem } from '../../catalog/problems.ts';
import type { Context } from '../../platform/context.ts';
import { isSameValue } from '../../platform/digest.ts';
import type { WorkloadGroup } from './claims.ts';
import { KUBERNETES_SCOPE as scope } from './entity-file-record.ts';
import { toPlaceId, type WorkloadLocation } from './place.ts';

function listProblems(place: WorkloadLocation): StoredProblem[] {
  const where = `${place.kind} ${place.namespace}/${place.name} in cluster ${place.cluster}`;
  const error = place.entity_file?.error;
  const remedy = 'Mend the shoehorn.dev/entityFile annotation, or the file that it names.';
  return [
    ...(error
      ? [{ severity: 'error' as const, message: `The entity file of ${where} failed: ${error}`, remedy }]
      : []),
    ...(place.annotated.faults ?? []).map((fault) => ({
      severity: 'warning' as const,
      message: `${where}: ${fault}`,
    })),
  ];
}

type Faults = ReadonlyMap<OfferedClaim | undefined, Diagnostic[]>;

function toFindings({ places }: WorkloadGroup, faults: Faults): [path: string, SourceFindings] {
  const manifest = places.find((place) => place.manifest)?.manifest;
  const inFile = (faults.get(manifest) ?? [])
    .filter(({ severity }) => severity === 'error')
    .map(({ severity, line, message, remedy }) => ({
      severity,
      message: `${manifest?.source.label}, line ${line}: ${message}`,
      remedy,
      url: manifest?.source.url,
    }));
  return [toPlaceId(places[0]), { problems: [...places.flatMap(listProblems), ...inFile] }];
}

/** Shows owners their bad annotations and entity files, and marks what was kept from a failing file as stale. */
export async function reportWorkloadProblems(
  ctx: Context,
  groups: readonly WorkloadGroup[],
  faults: Faults,
): Promise<void> {
  const found = new Map(
    groups.map((group) => toFindings(group, faults)).filter(([, { problems }]) => problems.length),
  );
  const holders = groups.flatMap(({ places }) => places.find(({ manifest }) => manifest) ?? []);
  const working = new Set(
    holders.filter((place) => !place.entity_file?.error).map(({ manifest }) => manifest?.source.path),
  );
  for (const { manifest, entity_file } of holders) {
    const path = manifest?.source.path;
    if (path && entity_file?.error && !working.has(path))
      found.set(path, { problems: [], stale: entity_file.error });
  }
  const sets = (await loadProblemBoard(ctx)).listByScope(scope);
  const shown = new Map(sets.map(({ path = '', problems, stale }) => [path, { problems, stale }]));
  const changed = [...new Set([...found.keys(), ...shown.keys()])].filter(
    (path) => !isSameValue(found.get(path), shown.get(path)),
  );
  await setManyProblems(
    ctx,
    changed.map((path) => [{ scope, path }, found.get(path) ?? null]),
  );
}
