import { DEFAULT_NAMESPACE } from '../../schemas/vocabulary.ts';

export interface EntityRef {
  /** Lower case. May be another format's word, or absent when any kind will do. */
  kind?: string;
  namespace: string;
  name: string;
}
export interface FullEntityRef extends EntityRef {
  kind: string;
}

/**
 * Makes names comparable whatever their case and the encoding of their accents. A capital sigma has two lowercase
 * forms, depending on its place in the word, so the two count as one.
 */
export const foldCase = (text: string): string => text.toLowerCase().normalize('NFC').replace(/ς/g, 'σ');

/** Reads `[kind:][namespace/]name`. It never fails: odd text makes a reference that finds nothing. */
export function parseReference(text: string, defaults: Partial<EntityRef> = {}): EntityRef {
  const [, kind, namespace, name = ''] = /^(?:([^:/]+):)?(?:([^/]+)\/)?(.*)$/s.exec(text.trim()) ?? [];
  return {
    kind: (kind ?? defaults.kind)?.toLowerCase(),
    namespace: namespace ?? defaults.namespace ?? DEFAULT_NAMESPACE,
    name,
  };
}

export const formatReference = ({ kind, namespace, name }: EntityRef): string =>
  `${kind ? `${kind}:` : ''}${namespace}/${name}`;

/** The key under which an entity is stored: its full reference, with case folded. */
export const toEntityKey = (identity: FullEntityRef): string => foldCase(formatReference(identity));

/** Reads an `owner_ref`: a team unless it says otherwise or is an email address. */
export function parseOwner(ownerRef: string): FullEntityRef {
  const { kind, namespace, name } = parseReference(ownerRef);
  const implied = /^[^@\s]+@[^@\s]+$/.test(name) ? 'user' : 'group';
  return { kind: kind === 'team' ? 'group' : (kind ?? implied), namespace, name };
}

/** The same for `Team-A`, `team:team-a` and `group:default/team-a`. */
export const toOwnerKey = (ownerRef: string): string => toEntityKey(parseOwner(ownerRef));

/** The entity's page in the portal. */
export const toEntityPath = ({ kind, namespace, name }: FullEntityRef): string =>
  `/catalog/${[kind, namespace, name].map(encodeURIComponent).join('/')}`;
