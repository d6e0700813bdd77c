import { BACKSTAGE_KINDS } from '../../../schemas/manifests/backstage.ts';
import { GANTRY_KINDS } from '../../../schemas/manifests/gantry.ts';
import type { ManifestFormat } from '../../../schemas/vocabulary.ts';
import { getValueAt, isList, isMapping, type Mapping } from '../../core/values.ts';
import type { ParsedDocument } from '../yaml.ts';

/** `foreign` is clearly another tool's document; `unknown` may be a manifest gone wrong. */
export type ContentKind = ManifestFormat | 'mold' | 'scorecard' | 'foreign' | 'unknown';

const API_GROUPS: [RegExp, ManifestFormat][] = [
  [/^portico\//i, 'portico'],
  [/^([\w-]+\.)*backstage\.io\//i, 'backstage'],
  [/^gantry\.io\//i, 'gantry'],
  [/^forgeportal(\.dev)?\//i, 'forgeportal'],
];
const MANIFEST_SIGN =
  /apiVersion["']?\s*:\s*["']?(portico\/|[\w.-]{0,63}backstage\.io\/|gantry\.io\/|forgeportal)|^[\s-]{0,8}(schemaVersion:\s*1\s*$|manifest_version:)/im;
const MOLD_SIGN = /^(steps|actions):|^\s{0,4}"(steps|actions)"\s*:/m;

export const hasTemplateMark = (text = ''): boolean => /\{\{|\{%|<%/.test(text);

/** Molds share folders with manifests, and have neither a `kind` nor a `service`. */
function looksLikeMold(value: unknown): boolean {
  if (!isMapping(value) || ['apiVersion', 'kind', 'service', 'services'].some((key) => key in value))
    return false;
  if (typeof value.$schema === 'string' && /(workflow-v\d+|\/mold)(\.json)?$/.test(value.$schema))
    return true;
  const parts = ['steps', 'actions', 'inputs'].filter((key) => key in value).length;
  return isMapping(value.metadata) ? parts > 0 : 'version' in value && parts > 1;
}

/** Gantry lets `apiVersion` be left out, and people forget it in Backstage files. */
function detectWithoutApiVersion({ kind, metadata, spec }: Mapping, expected: boolean): ContentKind {
  if (!isMapping(metadata) || typeof kind !== 'string') return 'unknown';
  if (getValueAt(spec, ['ports']) ?? getValueAt(spec, ['selector'])) return 'foreign';
  const isBackstage = (BACKSTAGE_KINDS as string[]).includes(kind);
  const isGantry = (GANTRY_KINDS as string[]).includes(kind);
  if (isBackstage && isGantry) return getValueAt(spec, ['owner']) && !metadata.owner ? 'backstage' : 'gantry';
  if (isBackstage) return 'backstage';
  return isGantry || expected ? 'gantry' : 'unknown';
}

/** What a document is. Where a manifest is `expected`, less is enough to take it for one. */
export function detectContent(value: unknown, expected: boolean): ContentKind {
  if (!isMapping(value)) return 'unknown';
  const { apiVersion, kind, service, spec } = value;
  if (typeof apiVersion === 'string') {
    const format = API_GROUPS.find(([group]) => group.test(apiVersion))?.[1];
    if (format === 'portico' && typeof kind === 'string' && kind.toLowerCase() === 'scorecard')
      return 'scorecard';
    if (format) return format;
    // A company's own Backstage kinds have an API group of their own.
    if (expected && typeof getValueAt(spec, ['owner']) === 'string' && !('status' in value))
      return 'backstage';
    return /^(v\d|[\w-]+\/v\d|[\w.-]+\.\w+\/v\d)/.test(apiVersion) ? 'foreign' : 'unknown';
  }
  if ('openapi' in value || 'swagger' in value || 'asyncapi' in value) return 'foreign';
  if (looksLikeMold(value)) return 'mold';
  if ('manifest_version' in value && ('slug' in value || (expected && 'routing' in value))) return 'scalr';
  if ('schemaVersion' in value && ('service' in value || expected)) return 'shoehorn';
  if (isMapping(service) && ('id' in service || 'name' in service) && expected) return 'shoehorn';
  const hasMoldPart = 'steps' in value || 'actions' in value || ('version' in value && 'metadata' in value);
  return expected && hasMoldPart && kind === undefined ? 'mold' : detectWithoutApiVersion(value, expected);
}

/** The entries of a Shoehorn file that describes several services. One `schemaVersion` at the top serves them all. */
export function findServices(value: unknown): unknown[] | undefined {
  const services = getValueAt(value, ['services']);
  const isEntry = (item: unknown): item is Mapping =>
    isMapping(item) && (isMapping(item.service) || 'schemaVersion' in item);
  if (!isList(services) || !services.some(isEntry)) return undefined;
  const schemaVersion = getValueAt(value, ['schemaVersion']);
  return services.map((item) => (schemaVersion != null && isEntry(item) ? { schemaVersion, ...item } : item));
}

/** For text that cannot be parsed. */
export const hasManifestSign = (text: string): boolean => MANIFEST_SIGN.test(text);
export const hasMoldSign = (text: string): boolean =>
  MOLD_SIGN.test(text) && /^[\s"]{0,5}metadata"?:/m.test(text);

const IDENTITY_PATHS = [['metadata', 'name'], ['metadata', 'namespace'], ['service', 'id'], ['slug']];

/** Whether a document is part of a template that has yet to be rendered into a manifest. */
export function isSkeleton({ value, text, getWritten }: ParsedDocument, path = ''): boolean {
  if (!hasTemplateMark(text) || /^kind:\s*["']?Template/m.test(text)) return false;
  if (getValueAt(value, ['rendered']) === true) return false;
  if (/(^|\/)skeletons?\//.test(path)) return true;
  if (value !== undefined) return IDENTITY_PATHS.some((each) => hasTemplateMark(getWritten(each)));
  const name = /^[ \t]*(?:name|id|slug):(.*)/m.exec(text)?.[1];
  return hasTemplateMark(name) || /^[ \t]*(\{%|\{\{[-#]|\{\{ ?(if|range) )/m.test(text);
}
