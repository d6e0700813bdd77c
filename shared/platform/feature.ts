// A feature imports only those that come before it. To reach a later one, it declares a slot here with
// `declare module`, and the later one fills the slot in its feature.ts.

/** The slots that take much code, such as a collector. Each is loaded when it is first asked for. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- each feature adds its own
export interface FeatureParts {}

/** What a feature contributes to others. Its other members are small hooks, which every function loads. */
export interface Feature {
  /** For each part, `() => import(…)` of a module that exports it under the part's name. */
  parts?: { [Name in keyof FeatureParts]?: () => Promise<Pick<FeatureParts, Name>> };
}

const loaded = new WeakMap<readonly Feature[], Map<string, Promise<unknown[]>>>();

/** Every feature's part of that name. Write the name out, as the build looks for it to learn what a function needs. */
export function loadParts<Name extends keyof FeatureParts>(features: readonly Feature[], name: Name) {
  const byName = loaded.get(features) ?? new Map<string, Promise<unknown[]>>();
  if (!byName.has(name)) {
    const loaders = features.flatMap(({ parts }) => parts?.[name] ?? []);
    loaded.set(features, byName.set(name, Promise.all(loaders.map(async (load) => (await load())[name]))));
  }
  return byName.get(name) as Promise<FeatureParts[Name][]>;
}

export const loadAllParts = (features: readonly Feature[]): Promise<unknown> =>
  Promise.all(features.flatMap(({ parts = {} }) => Object.values(parts).map((load) => load())));
