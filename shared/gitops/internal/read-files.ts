import type { Diagnostic } from '../../../schemas/manifest-api.ts';
import { readManifest, type ManifestEntity } from '../../formats/read.ts';
import { tooLarge } from '../../platform/errors.ts';
import type { RepositoryTree, TreeFile } from '../../platform/github/tree.ts';
import { formatLimits } from '../../platform/limits/formats.ts';
import { gitopsLimits } from '../../platform/limits/gitops.ts';
import { MIB } from '../../platform/limits/units.ts';
import { isCopy } from '../copies.ts';
import { isLayoutPath, mayHoldEntities } from '../layout.ts';
import type { TrackedFile } from './ledger.ts';
import type { SyncSession } from './session.ts';

export type FileFinding = Pick<Diagnostic, 'severity' | 'message'> &
  Partial<Pick<Diagnostic, 'line' | 'remedy'>>;

export interface PulledFile extends Pick<TrackedFile, 'includes' | 'copy'> {
  file: TreeFile;
  entities: ManifestEntity[];
  findings: FileFinding[];
}

export const findFirstError = ({ findings }: PulledFile): FileFinding | undefined =>
  findings.find(({ severity }) => severity === 'error');

async function readFile(
  { blobs, ledger, target }: SyncSession,
  tree: RepositoryTree,
  file: TreeFile,
): Promise<PulledFile> {
  const { path, size } = file;
  if (size > formatLimits.fileBytes) {
    const message = `The file is too large: the limit is ${formatLimits.fileBytes / MIB} MiB`;
    return { file, entities: [], findings: [{ severity: 'error', message }] };
  }
  const includes: TrackedFile['includes'] = [];
  const readIncluded = async (includedPath: string) => {
    const included = tree.files.get(includedPath);
    includes.push([includedPath, included?.sha ?? null]);
    return included && included.size <= formatLimits.fileBytes ? blobs.read(included) : undefined;
  };
  const bytes = await blobs.read(file);
  const hadEntities = Object.keys(ledger.files.get(path)?.entities ?? {}).length > 0;
  const expected = hadEntities || isLayoutPath(target.prefix, path) || undefined;
  const manifest = await readManifest(bytes, { path, strict: true, expected, readFile: readIncluded });
  const findings = manifest.diagnostics.map(({ severity, message, line, remedy }): FileFinding => {
    return { severity, message, line, remedy };
  });
  const copy = isCopy(bytes) || undefined;
  const reading = {
    file,
    entities: manifest.entities,
    findings,
    copy,
    ...(includes.length > 0 && { includes }),
  };
  // An emptied or mangled file is more likely an accident than a way to delete.
  if (hadEntities && manifest.entities.length === 0 && !findFirstError(reading)) {
    const remedy = 'Restore it, or delete the file to delete its entity.';
    findings.push({ severity: 'error', message: 'The file no longer holds an entity', remedy });
  }
  return reading;
}

/** Reads the files under the base path that have changed since the last sync, or that failed then. */
export async function fetchChangedFiles(session: SyncSession, tree: RepositoryTree): Promise<PulledFile[]> {
  const { ledger, target } = session;
  const hasChanged = ({ path, sha }: TreeFile) => {
    const known = ledger.files.get(path);
    if (known?.sha !== sha || known.error) return true;
    return known.includes?.some(([included, was]) => (tree.files.get(included)?.sha ?? null) !== was);
  };
  const files = [...tree.files.values()].filter(
    ({ path }) => ledger.files.has(path) || mayHoldEntities(target.prefix, path),
  );
  if (files.length > gitopsLimits.files) {
    throw tooLarge(`The base path holds ${files.length} YAML files, and the limit is ${gitopsLimits.files}`);
  }
  return Promise.all(files.filter(hasChanged).map((file) => readFile(session, tree, file)));
}
