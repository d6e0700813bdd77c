import type { EntityDraft } from '../../schemas/entity.ts';
import { formatReference, keyOf } from '../core/reference.ts';
import type { Tree } from '../platform/github/tree.ts';
import { gitopsLimits } from '../platform/limits/gitops.ts';
import type { Holding, Ledger } from './ledger.ts';
import { firstError, type FileReading } from './read-files.ts';
import type { Deletions } from './state.ts';
import { GONE, versionDigest } from './version.ts';

/** Something that Git changed about one entity. */
export interface Incoming extends Holding {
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
function trackFiles({ files }: Ledger, tree: Tree, readings: FileReading[]): void {
  if (tree.complete) for (const path of files.keys()) if (!tree.files.has(path)) files.delete(path);
  for (const reading of readings) {
    const { file, copy, includes } = reading;
    const found = new Set(reading.entities.map(({ draft }) => keyOf(draft)));
    const isBroken = firstError(reading) !== undefined;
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

function arrivals(ledger: Ledger, readings: FileReading[], before: Map<string, Holding>): Incoming[] {
  const holders = new Map([...ledger.holdings()].map(([key, { path }]) => [key, path]));
  return readings.flatMap(({ file: { path }, entities, findings, copy }) =>
    entities.flatMap(({ draft, line }) => {
      const [key, digest] = [keyOf(draft), versionDigest(draft)];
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

/** True for a version that Portico itself sent, which is then struck off with those sent before it. */
function takeOffer({ offers }: Ledger, { key, digest }: Incoming): boolean {
  const offered = offers.get(key) ?? [];
  const at = offered.lastIndexOf(digest);
  if (at >= 0 && at < offered.length - 1) offers.set(key, offered.slice(at + 1));
  else offers.delete(key);
  return at >= 0;
}

const fileAndName = ({ path, key }: Incoming) => `${path}\n${key.slice(key.indexOf(':'))}`;

function looksAccidental(tree: Tree, lost: number, remaining: number): boolean {
  if (tree.files.size === 0) return true;
  return lost > remaining && lost >= (remaining === 0 ? 2 : gitopsLimits.massDeletion);
}

/** Makes the ledger describe `tree`, and returns what the catalog must take over from it. */
export function planPull(
  ledger: Ledger,
  tree: Tree,
  readings: FileReading[],
  deletions: Deletions,
): Incoming[] {
  const wereHeld = new Map(ledger.held);
  const before = new Map([...wereHeld, ...ledger.holdings()]);
  trackFiles(ledger, tree, readings);
  const arrived = arrivals(ledger, readings, before);
  for (const each of arrived) each.isOurs = takeOffer(ledger, each);
  const newcomers = new Map(
    arrived.filter(({ base }) => base === GONE).map((each) => [fileAndName(each), each]),
  );

  const after = ledger.holdings();
  const lost: Incoming[] = [];
  for (const [key, { path, digest, copy }] of before) {
    if (after.has(key)) continue;
    const removal: Incoming = { key, path, copy, digest: GONE, base: digest };
    removal.isOurs = takeOffer(ledger, removal);
    if (copy && !ledger.restored.has(key)) continue;
    const successor = newcomers.get(fileAndName(removal));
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
