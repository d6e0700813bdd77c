import { keyOf } from '../core/reference.ts';
import { digestOf, sameValue } from '../platform/digest.ts';
import type { OfferedClaim } from './claim.ts';
import type { Holding, Ledger } from './ledger.ts';

export interface SyncOptions {
  /** Which paths this sync speaks for; claims from other paths are left alone. By default, all. '' is no path. */
  covers?: (path: string) => boolean;
  /** Which paths keep their last good claims where they offer none now, as a broken file should. */
  keeps?: (path: string) => boolean;
}

/** How one key's claims change. */
export interface Step {
  key: string;
  offered: OfferedClaim[];
  /** The paths whose present claims stay as they are. */
  retained: Set<string>;
  /** What the scope holds afterwards. */
  holding: Holding | undefined;
  isNew: boolean;
  /** A withdrawn key that this one succeeds, and whose id it should take. */
  predecessor?: Step;
}

export const pathOf = ({ source }: OfferedClaim): string => source.path ?? '';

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

function stepFor(key: string, offered: OfferedClaim[], held: Holding | undefined, options: SyncOptions) {
  const { covers = () => true, keeps = () => false } = options;
  const byPath = groupBy(offered, pathOf);
  const kept = (held?.digests ?? []).filter(([path]) => !byPath.has(path) && (!covers(path) || keeps(path)));
  const fresh = [...byPath].map(([path, claims]): [string, string] => [path, digestOf(claims)]);
  const digests = [...kept, ...fresh].sort(([a], [b]) => (a < b ? -1 : 1));
  if (sameValue(digests, held?.digests ?? [])) return undefined;
  const inferred =
    offered.every(({ source }) => source.type === 'inferred') && (!kept.length || held?.inferred);
  const holding = digests.length > 0 ? { digests, inferred: inferred || undefined } : undefined;
  return {
    key,
    offered,
    retained: new Set(kept.map(([path]) => path)),
    holding,
    isNew: !held,
  } satisfies Step;
}

const nameIn = (key: string) => key.slice(key.indexOf(':') + 1);

/** A key that goes as another comes is the same entity if only its kind changed, or if it was only a guess. */
function pairSuccessors(steps: Step[], ledger: Ledger): Step[] {
  const withdrawn = steps.filter(({ holding }) => !holding);
  const arrivals = steps.filter(({ isNew }) => isNew);
  const arrivalsByName = groupBy(withdrawn.length > 0 ? arrivals : [], ({ key }) => nameIn(key));
  const succeeded = new Set<Step>();
  const isFree = ({ predecessor }: Step) => !predecessor;
  for (const step of withdrawn) {
    const guessable = withdrawn.length === 1 && ledger.get(step.key)?.inferred && arrivals.length === 1;
    const successor =
      arrivalsByName.get(nameIn(step.key))?.find(isFree) ?? (guessable ? arrivals[0] : undefined);
    // Two workloads that swap places in a cluster are not one entity; a repository and its manifest are.
    const sameThing =
      successor && (nameIn(successor.key) === nameIn(step.key) || successor.offered[0]?.source.repo);
    if (!successor || !sameThing) continue;
    successor.predecessor = step;
    succeeded.add(step);
  }
  return steps.filter((step) => !succeeded.has(step));
}

/** The steps that make a scope's claims equal to `offered`, and how many offered keys need none. */
export function planSteps(ledger: Ledger, offered: readonly OfferedClaim[], options: SyncOptions) {
  const byKey = groupBy(offered, ({ draft }) => keyOf(draft));
  const steps: Step[] = [];
  let unchanged = 0;
  for (const key of new Set([...byKey.keys(), ...ledger.keys()])) {
    const step = stepFor(key, byKey.get(key) ?? [], ledger.get(key), options);
    if (step) steps.push(step);
    else if (byKey.has(key)) unchanged++;
  }
  return { steps: pairSuccessors(steps, ledger), unchanged };
}
