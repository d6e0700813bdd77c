import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../shared/platform/local/package-root.ts';

interface Entry {
  dependencies?: Record<string, string>;
  optionalDependencies?: Record<string, string>;
  peerDependencies?: Record<string, string>;
  peerDependenciesMeta?: Record<string, { optional?: boolean }>;
}
type Packages = Record<string, Entry>;

const listNeeds = (entry: Entry) => [
  ...Object.keys({ ...entry.dependencies, ...entry.optionalDependencies }),
  ...Object.keys(entry.peerDependencies ?? {}).filter(
    (name) => !entry.peerDependenciesMeta?.[name]?.optional,
  ),
];

/** Looks where Node does: beside the package that asks, and then upwards. */
function findPackage(packages: Packages, from: string, name: string): [string, Entry] | undefined {
  const path = `${from && `${from}/`}node_modules/${name}`;
  if (packages[path]) return [path, packages[path]];
  if (!from) return undefined;
  return findPackage(packages, from.slice(0, Math.max(0, from.lastIndexOf('/node_modules/'))), name);
}

/** The part of our lock file that these dependencies need. With none, each build in the cloud takes the newest. */
export async function buildLockFile(name: string, version: string, dependencies: Record<string, string>) {
  const text = await readFile(join(PACKAGE_ROOT, 'package-lock.json'), 'utf8');
  const { packages, lockfileVersion } = JSON.parse(text) as { packages: Packages; lockfileVersion: number };
  const kept = new Map<string, Entry & Record<string, unknown>>([['', { name, version, dependencies }]]);
  for (const [from, entry] of kept) {
    for (const need of listNeeds(entry)) {
      const found = findPackage(packages, from, need);
      // What is for development here is needed there.
      if (found) kept.set(found[0], { ...found[1], dev: undefined, devOptional: undefined });
    }
  }
  return { name, version, lockfileVersion, requires: true, packages: Object.fromEntries(kept) };
}
