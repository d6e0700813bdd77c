import { InvalidArgumentError, type Command } from 'commander';

export function parsePositiveInteger(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a whole number above 0.');
  return Number(text);
}

/** For an option that may be repeated. */
export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export interface FilterOptions {
  kind?: string[];
  namespace?: string[];
  owner?: string[];
  tag?: string[];
  lifecycle?: string[];
  tier?: string[];
  mine?: boolean;
}

export const withFilters = (command: Command): Command =>
  command
    .option('--kind <kind>', 'only this kind', collect)
    .option('-n, --namespace <namespace>', 'only this namespace', collect)
    .option('--owner <owner>', 'only what this team or person owns', collect)
    .option('--tag <tag>', 'only what has this tag', collect)
    .option('--lifecycle <lifecycle>', 'only this lifecycle', collect)
    .option('--tier <tier>', 'only this tier', collect)
    .option('--mine', 'only what my teams own');

export function toFilterQuery({ kind, namespace, owner, tag, lifecycle, tier, mine }: FilterOptions) {
  return { kind, namespace, owner, tag, lifecycle, tier, mine };
}
