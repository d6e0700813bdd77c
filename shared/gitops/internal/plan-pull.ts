import type { EntityDraft } from '../../../schemas/entity.ts';
import { formatReference, toEntityKey } from '../../core/reference.ts';
import type { RepositoryTree } from '../../platform/github/tree.ts';
import { gitopsLimits } from '../../platform/limits/gitops.ts';
import type { GitOpsLedger, TrackedEntity } from './ledger.ts';
import { findFirstError, type PulledFile } from './read-files.ts';
import type { DeletionPolicy } from './state.ts';
import { digestVersion, GONE } from './version.ts';

/** Something that Git changed about one entity. */
export interface IncomingChange extends TrackedEntity {
  key: string;
  /** Undefined when it was deleted. */
  draft?: EntityDraft;
  line?: number;
  /** Its digest at the last sync. */
  base: string;
  /** Its key before its file changed its kind. */
  formerKey?: string;
  /** Portico itself sent this version. */
  isOurs?: boolean;
}

/** Brings the ledger's files up to date, with only the entities that each held before and still does. */
function trackFiles({ files }: GitOpsLedger, tree: RepositoryTree, readings: PulledFile[]): void {
  if (tree.complete) for (const path of files.keys()) if (!tree.files.has(path)) files.delete(path);
  for (const reading of readings) {
    const { file, copy, includes } = reading;
    const found = new Set(reading.entities.map(({ draft }) => toEntityKey(draft)));
    const isBroken = findFirstError(reading) !== undefined;
    const kept = Object.entries(files.get(file.path)?.entities ?? {}).filter(
      ([key]) => isBroken || found.has(key),
    );
    files.set(file.path, {
      sha: file.sha,
      size: file.size,
      entities: Object.fromEntries(kept),
      copy,
      includes,
    });
  }
}

function trackChangedEntities(
  ledger: GitOpsLedger,
  readings: PulledFile[],
  before: Map<string, TrackedEntity>,
): IncomingChange[] {
  const holders = new Map([...ledger.indexByEntity()].map(([key, { path }]) => [key, path]));
  return readings.flatMap(({ file: { path }, entities, findings, copy }) =>
    entities.flatMap(({ draft, line }) => {
      const [key, digest] = [toEntityKey(draft), digestVersion(draft)];
      const holder = holders.get(key) ?? path;
      if (holder !== path) {
        const message = `${formatReference(draft)} is already defined by ${holder}`;
        findings.push({
          severity: 'error',
          line,
          message,
          remedy: 'Rename or remove one. Case does not count.',
        });
        return [];
      }
      holders.set(key, path);
      const tracked = ledger.files.get(path);
      if (tracked) tracked.entities[key] = digest;
      const base = before.get(key)?.digest ?? GONE;
      return digest === base ? [] : { key, path, digest, copy, draft, line, base };
    }),
  );
}

/** True for a version that Portico itself pushed. It and earlier ones are then removed from `offers`. */
function acknowledgeOffer({ offers }: GitOpsLedger, { key, digest }: IncomingChange): boolean {
  const offered = offers.get(key) ?? [];
  const at = offered.lastIndexOf(digest);
  if (at >= 0 && at < offered.length - 1) offers.set(key, offered.slice(at + 1));
  else offers.delete(key);
  return at >= 0;
}

const toFileAndName = ({ path, key }: IncomingChange) => `${path}\n${key.slice(key.indexOf(':'))}`;

function looksAccidental(tree: RepositoryTree, lost: number, remaining: number): boolean {
  if (tree.files.size === 0) return true;
  return lost > remaining && lost >= (remaining === 0 ? 2 : gitopsLimits.massDeletion);
}

/** Makes the ledger describe `tree`, and returns what the catalog must take over from it. */
export function planPull(
  ledger: GitOpsLedger,
  tree: RepositoryTree,
  readings: PulledFile[],
  deletions: DeletionPolicy,
): IncomingChange[] {
  const wereHeld = new Map(ledger.held);
  const before = new Map([...wereHeld, ...ledger.indexByEntity()]);
  trackFiles(ledger, tree, readings);
  const arrived = trackChangedEntities(ledger, readings, before);
  for (const each of arrived) each.isOurs = acknowledgeOffer(ledger, each);
  const newcomers = new Map(
    arrived.filter(({ base }) => base === GONE).map((each) => [toFileAndName(each), each]),
  );

  const after = ledger.indexByEntity();
  const lost: IncomingChange[] = [];
  for (const [key, { path, digest, copy }] of before) {
    if (after.has(key)) continue;
    const removal: IncomingChange = { key, path, copy, digest: GONE, base: digest };
    removal.isOurs = acknowledgeOffer(ledger, removal);
    if (copy && !ledger.restored.has(key)) continue;
    const successor = newcomers.get(toFileAndName(removal));
    if (successor) successor.formerKey = key;
    lost.push(removal);
  }

  const moved = new Set(arrived.map(({ formerKey }) => formerKey));
  const unexplained = lost.filter(({ key, isOurs }) => !isOurs && !moved.has(key));
  const newlyLost = unexplained.filter(({ key }) => !wereHeld.has(key));
  const holdsAll = deletions === 'hold' || looksAccidental(tree, newlyLost.length, after.size);
  ledger.held.clear();
  for (const { key, path, copy, base } of deletions === 'confirm' ? [] : unexplained) {
    if (holdsAll || wereHeld.has(key)) ledger.held.set(key, { path, copy, digest: base });
  }
  return [...arrived, ...lost.filter(({ key }) => !ledger.held.has(key))];
}
