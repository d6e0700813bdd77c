import { BUNDLED, type PluginPackage } from './bundled.ts';

/** Finds a package by what portico.yaml calls it, or rejects with what is wrong with it. */
export type PluginSource = (specifier: string) => Promise<PluginPackage>;

function loadFromBundle(specifier: string): Promise<PluginPackage> {
  const found = BUNDLED.get(specifier) ?? 'It is not in this build. Deploy again to add it.';
  return typeof found === 'string' ? Promise.reject(new Error(found)) : Promise.resolve(found);
}

// Modules load once per process, so the plugin source is process-wide too.
let source: PluginSource = loadFromBundle;

export const getPluginSource = (): PluginSource => source;

/** For `portico serve`, which finds plugins on disk and not in its own bundle. */
export function setPluginSource(other: PluginSource): void {
  source = other;
}
