import { isUnder } from './paths.pure.ts';

type Names = Partial<Record<string, string[]>>;

/** How what a plugin registered differs from what its manifest declares. A route covers those below it. */
export function listMismatches(declared: Names, registered: Record<string, string[]>): string[] {
  return Object.entries(registered).flatMap(([capability, names]) => {
    const listed = declared[capability] ?? [];
    const covers = (entry: string, name: string) =>
      capability === 'routes' ? isUnder(name, entry) : entry === name;
    return [
      ...names
        .filter((name, at) => names.indexOf(name) !== at)
        .map((name) => `"${name}" is registered twice in ${capability}`),
      ...names
        .filter((name) => !listed.some((entry) => covers(entry, name)))
        .map((name) => `"${name}" is registered, but the manifest's ${capability} do not declare it`),
      ...listed
        .filter((entry) => !names.some((name) => covers(entry, name)))
        .map((entry) => `"${entry}" is declared in the manifest's ${capability}, but not registered`),
    ];
  });
}
