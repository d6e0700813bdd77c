import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { toDigest } from '../digest.ts';
import { getErrorMessage } from '../errors.ts';
import type { PluginPackage } from './bundled.ts';
import { hasSide, MANIFEST_FILE, parsePluginManifest } from './manifest.ts';
import { bundleUi } from './ui-bundle.ts';

const UI_PREFIX = '/assets/plugin-';

export interface InstalledPackage extends PluginPackage {
  backendFile?: string;
  /** What is served at `uiUrl`. */
  uiCode?: string;
}

/** As Node looks for it, but by folder, since a package's `exports` may hide its manifest. */
function findInstalledFolder(name: string, from: string): string | undefined {
  const folder = join(from, 'node_modules', name);
  if (existsSync(folder)) return folder;
  return dirname(from) === from ? undefined : findInstalledFolder(name, dirname(from));
}

function resolvePackageFolder(specifier: string, from: string): string {
  if (specifier.startsWith('.') || isAbsolute(specifier)) return resolve(from, specifier);
  const folder = findInstalledFolder(specifier, resolve(from));
  if (!folder) throw new Error('It is not installed. Install it with npm in the folder of portico.yaml.');
  return folder;
}

function requireFile(folder: string, name: string): string {
  const file = join(folder, name);
  if (!existsSync(file)) throw new Error(`The package has no file ${name}`);
  return file;
}

async function readJson(file: string): Promise<unknown> {
  try {
    return JSON.parse(new TextDecoder().decode(await readFile(file)));
  } catch (error) {
    throw new Error(`${basename(file)} cannot be read: ${getErrorMessage(error)}`, { cause: error });
  }
}

/** Reads the package that portico.yaml, in the folder `from`, names. It runs none of its code. */
export async function readInstalled(specifier: string, from: string): Promise<InstalledPackage> {
  const folder = resolvePackageFolder(specifier, from);
  const description = (await readJson(requireFile(folder, 'package.json'))) as { name?: unknown };
  const manifest = parsePluginManifest(await readJson(requireFile(folder, MANIFEST_FILE)), description.name);
  const { entries } = manifest.portico;
  const backendFile = hasSide(manifest, 'backend') ? requireFile(folder, entries.backend) : undefined;
  const uiCode = hasSide(manifest, 'ui') ? await bundleUi(requireFile(folder, entries.ui)) : undefined;
  return {
    manifest,
    ...(backendFile && { backendFile, importBackend: () => import(pathToFileURL(backendFile).href) }),
    ...(uiCode && { uiCode, uiUrl: `${UI_PREFIX}${toDigest(uiCode)}.js` }),
  };
}
