import satisfies from 'semver/functions/satisfies.js';
import validVersion from 'semver/functions/valid.js';
import validRange from 'semver/ranges/valid.js';
import { PluginManifest } from '../../../schemas/plugin-manifest.ts';
import { SDK_VERSION } from '../../../sdk/common.ts';
import { listViolations } from '../validation.ts';

export const MANIFEST_FILE = 'portico-plugin.json';

export const hasSide = ({ portico }: PluginManifest, side: 'ui' | 'backend'): boolean =>
  portico.type === side || portico.type === 'fullstack';

function* findProblems(manifest: PluginManifest, packageName: unknown): Generator<string> {
  const { engineVersion, type, capabilities, config } = manifest.portico;
  if (manifest.name !== packageName) yield `name must be the one in package.json, ${String(packageName)}`;
  if (!validVersion(manifest.version)) yield 'version must be a version such as 1.0.0';
  if (!validRange(engineVersion)) yield 'portico.engineVersion must be a range such as ^1.0.0';
  else if (!satisfies(SDK_VERSION, engineVersion))
    yield `portico.engineVersion asks for SDK ${engineVersion}, and this Portico has ${SDK_VERSION}`;
  for (const side of ['ui', 'backend'] as const) {
    const isDeclared = Object.values(capabilities[side] ?? {}).flat().length > 0;
    if (isDeclared !== hasSide(manifest, side))
      yield `portico.capabilities.${side} must ${isDeclared ? 'be empty' : 'list something'} in a ${type} plugin`;
  }
  for (const [name, setting] of Object.entries(config)) {
    const field = `portico.config.${name}`;
    if (setting.secret && setting.type !== 'string') yield `${field} is secret, so its type must be string`;
    if (setting.default === undefined) continue;
    if (setting.secret) yield `${field} is secret, so it can have no default`;
    else if (typeof setting.default !== setting.type) yield `${field}.default must be a ${setting.type}`;
  }
}

/** The manifest with its defaults. Throws with everything that is wrong with it. */
export function parsePluginManifest(value: unknown, packageName: unknown): PluginManifest {
  const manifest = value as PluginManifest;
  const malformed = listViolations(PluginManifest, value, { subject: 'it' }).map(({ message }) => message);
  const problems = malformed.length > 0 ? malformed : [...findProblems(manifest, packageName)];
  if (problems.length > 0) throw new Error(`${MANIFEST_FILE}: ${problems.join('; ')}`);
  return manifest;
}
