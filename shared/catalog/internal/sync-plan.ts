import { toEntityKey } from '../../core/reference.ts';
import { isSameValue, toDigest } from '../../platform/digest.ts';
import type { OfferedClaim } from '../claim.ts';
import type { ClaimLedger, LedgerHolding } from './ledger.ts';

export interface ClaimSyncOptions {
  /** Which paths this sync speaks for; claims from other paths are left alone. By default, all. '' is no path. */
  covers?: (path: string) => boolean;
  /** Which paths keep their last good claims where they offer none now, as a broken file should. */
  keeps?: (path: string) => boolean;
}

/** How one key's claims change. */
export interface SyncStep {
  key: string;
  offered: OfferedClaim[];
  /** The paths whose present claims stay as they are. */
  retained: Set<string>;
  /** What the scope holds afterwards. */
  holding: LedgerHolding | undefined;
  isNew: boolean;
  /** A withdrawn key that this one succeeds, and whose id it should take. */
  predecessor?: SyncStep;
}

export const getClaimPath = ({ source }: OfferedClaim): string => source.path ?? '';

function groupBy<T>(items: Iterable<T>, by: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const name = by(item);
    const group = groups.get(name);
    if (group) group.push(item);
    else groups.set(name, [item]);
  }
  return groups;
}

function planStep(
  key: string,
  offered: OfferedClaim[],
  held: LedgerHolding | undefined,
  options: ClaimSyncOptions,
) {
  const { covers = () => true, keeps = () => false } = options;
  const byPath = groupBy(offered, getClaimPath);
  const kept = (held?.digests ?? []).filter(([path]) => !byPath.has(path) && (!covers(path) || keeps(path)));
  const fresh = [...byPath].map(([path, claims]): [string, string] => [path, toDigest(claims)]);
  const digests = [...kept, ...fresh].sort(([a], [b]) => (a < b ? -1 : 1));
  if (isSameValue(digests, held?.digests ?? [])) return undefined;
  const inferred =
    offered.every(({ source }) => source.type === 'inferred') && (!kept.length || held?.inferred);
  const holding = digests.length > 0 ? { digests, inferred: inferred || undefined } : undefined;
  return {
    key,
    offered,
    retained: new Set(kept.map(([path]) => path)),
    holding,
    isNew: !held,
  } satisfies SyncStep;
}

const stripKind = (key: string) => key.slice(key.indexOf(':') + 1);

/** Pairs a removed key with a new one, as one entity, if only its kind changed or the removed one was inferred. */
function pairSuccessors(steps: SyncStep[], ledger: ClaimLedger): SyncStep[] {
  const withdrawn = steps.filter(({ holding }) => !holding);
  const arrivals = steps.filter(({ isNew }) => isNew);
  const arrivalsByName = groupBy(withdrawn.length > 0 ? arrivals : [], ({ key }) => stripKind(key));
  const succeeded = new Set<SyncStep>();
  const isFree = ({ predecessor }: SyncStep) => !predecessor;
  for (const step of withdrawn) {
    const guessable = withdrawn.length === 1 && ledger.get(step.key)?.inferred && arrivals.length === 1;
    const successor =
      arrivalsByName.get(stripKind(step.key))?.find(isFree) ?? (guessable ? arrivals[0] : undefined);
    // A manifest replaces the entity inferred from its repository, but a new workload does not replace an old one.
    const sameThing =
      successor && (stripKind(successor.key) === stripKind(step.key) || successor.offered[0]?.source.repo);
    if (!successor || !sameThing) continue;
    successor.predecessor = step;
    succeeded.add(step);
  }
  return steps.filter((step) => !succeeded.has(step));
}

/** The steps that make a scope's claims equal to `offered`, and how many offered keys need none. */
export function planSteps(ledger: ClaimLedger, offered: readonly OfferedClaim[], options: ClaimSyncOptions) {
  const byKey = groupBy(offered, ({ draft }) => toEntityKey(draft));
  const steps: SyncStep[] = [];
  let unchanged = 0;
  for (const key of new Set([...byKey.keys(), ...ledger.keys()])) {
    const step = planStep(key, byKey.get(key) ?? [], ledger.get(key), options);
    if (step) steps.push(step);
    else if (byKey.has(key)) unchanged++;
  }
  return { steps: pairSuccessors(steps, ledger), unchanged };
}
