import type { EntityDraft } from '../../schemas/entity.ts';
import { formatKind } from '../../schemas/manifests/portico.ts';
import { toEntityKey } from '../core/reference.ts';
import { isManifestPath, mayBeManifestPath } from '../formats/paths.ts';
import { sha256 } from '../platform/digest.ts';

type Named = Pick<EntityDraft, 'kind' | 'namespace' | 'name'>;

/** Leaves room, within the 255 bytes of a file name, for the suffixes. */
const PART_BYTES = 200;
/** All but letters, digits and a few marks; a dot at either end; and the first letter of a Windows device. */
const UNSAFE = /[^\p{L}\p{M}\p{N}._@+-]|^\.|\.$|^(?=(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$))./giu;

const toShortHash = (text: string) => sha256(text).slice(0, 10);
const percentEncode = (character: string) =>
  Buffer.from(character).toString('hex').toUpperCase().replace(/../g, '%$&');

/** A name as one part of a path, which any system can check out. */
export function toPathPart(name: string): string {
  const part = name.normalize('NFC').replace(UNSAFE, percentEncode);
  if (Buffer.byteLength(part) <= PART_BYTES) return part;
  return `${Array.from(part)
    .slice(0, PART_BYTES / 4)
    .join('')}~${toShortHash(name)}`;
}

/** `Kind/namespace/name.yaml`. */
export const toLayoutPath = (prefix: string, { kind, namespace, name }: Named): string =>
  `${prefix}${formatKind(kind)}/${toPathPart(namespace)}/${toPathPart(name)}.yaml`;

/** For an entity whose own path is taken by a file about something else. */
export const toFallbackPath = (prefix: string, entity: Named): string =>
  toLayoutPath(prefix, entity).replace(/\.yaml$/, `~${toShortHash(toEntityKey(entity))}.yaml`);

/** Whether a path under the prefix has the layout's form, so that its file is surely meant as an entity. */
export const isLayoutPath = (prefix: string, path: string): boolean =>
  /^[A-Z][A-Za-z]*\/[^/]+\/[^/]+\.ya?ml$/.test(path.slice(prefix.length));

/** Whether a pull reads the file at `path`. */
export const mayHoldEntities = (prefix: string, path: string): boolean =>
  path.startsWith(prefix) &&
  /\.ya?ml$/i.test(path) &&
  (isLayoutPath(prefix, path) || isManifestPath(path) || mayBeManifestPath(path));
