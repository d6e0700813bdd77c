// What the build does for Google Cloud, done at the start: find each plugin's code, and serve its UI.

import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import type { RequestListener } from 'node:http';
import { join } from 'node:path';
import { PAGE_HEADERS } from '../../shared/platform/http/headers.ts';
import type { Platform } from '../../shared/platform/platform.ts';
import { PLUGIN_KEY_SECRET } from '../../shared/platform/plugins/sealing.ts';
import { setPluginSource } from '../../shared/platform/plugins/source.ts';

/** By URL, which holds a digest of the code. */
const uiFiles = new Map<string, string>();

/** `folder` is that of portico.yaml. */
export function setPluginFolder(folder: string): void {
  setPluginSource(async (specifier) => {
    const { readInstalled } = await import('../../shared/platform/plugins/installed.ts');
    const found = await readInstalled(specifier, folder);
    if (found.uiUrl && found.uiCode) uiFiles.set(found.uiUrl, found.uiCode);
    return found;
  });
}

/** Loads the plugins, and puts their UI in front of `site`. */
export async function withPlugins(platform: Platform, site: RequestListener): Promise<RequestListener> {
  if (platform.config.plugins.length === 0) return site;
  const { loadInstalledPlugins } = await import('../../shared/plugins/load.ts');
  await loadInstalledPlugins(platform);
  return (request, response) => {
    const code = uiFiles.get(request.url ?? '');
    if (code === undefined) return site(request, response);
    response.writeHead(200, {
      ...PAGE_HEADERS,
      'Content-Type': 'text/javascript; charset=utf-8',
      'Cache-Control': 'public, max-age=31536000, immutable',
    });
    response.end(code);
  };
}

/** For the demo only: a real installation keeps this key apart from its data. */
export function ensurePluginKey(dataDir: string): void {
  const folder = join(dataDir, 'secrets');
  const file = join(folder, PLUGIN_KEY_SECRET);
  if (existsSync(file)) return;
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  writeFileSync(file, randomBytes(32).toString('base64'), { mode: 0o600 });
}
