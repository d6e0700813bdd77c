import type { PluginManifest } from '../../../schemas/plugin-manifest.ts';

/** A plugin's package, its manifest checked and its UI bundled. */
export interface PluginPackage {
  manifest: PluginManifest;
  /** Where the browser finds its UI. */
  uiUrl?: string;
  importBackend?: () => Promise<unknown>;
}

/** The build replaces this file with the plugins of portico.yaml: each one's package, or why it was skipped. */
export const BUNDLED = new Map<string, PluginPackage | string>();
