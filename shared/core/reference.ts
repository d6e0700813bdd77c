import { DEFAULT_NAMESPACE } from '../../schemas/vocabulary.ts';

export interface Reference {
  /** Lower case. May be another format's word, or absent when any kind will do. */
  kind?: string;
  namespace: string;
  name: string;
}
export interface Identity extends Reference {
  kind: string;
}

/**
 * Names compare without case, and alike however their accents are encoded. Which small sigma a capital one
 * becomes depends on its neighbours, so the two count as one.
 */
export const fold = (text: string): string => text.toLowerCase().normalize('NFC').replace(/ς/g, 'σ');

/** Reads `[kind:][namespace/]name`. It never fails: odd text makes a reference that finds nothing. */
export function parseReference(text: string, defaults: Partial<Reference> = {}): Reference {
  const [, kind, namespace, name = ''] = /^(?:([^:/]+):)?(?:([^/]+)\/)?(.*)$/s.exec(text.trim()) ?? [];
  return {
    kind: (kind ?? defaults.kind)?.toLowerCase(),
    namespace: namespace ?? defaults.namespace ?? DEFAULT_NAMESPACE,
    name,
  };
}

export const formatReference = ({ kind, namespace, name }: Reference): string =>
  `${kind ? `${kind}:` : ''}${namespace}/${name}`;

/** An entity's one identity. */
export const keyOf = (identity: Identity): string => fold(formatReference(identity));

/** Reads an `owner_ref`: a team unless it says otherwise or is an email address. */
export function parseOwner(ownerRef: string): Identity {
  const { kind, namespace, name } = parseReference(ownerRef);
  const implied = /^[^@\s]+@[^@\s]+$/.test(name) ? 'user' : 'group';
  return { kind: kind === 'team' ? 'group' : (kind ?? implied), namespace, name };
}

/** The same for `Team-A`, `team:team-a` and `group:default/team-a`. */
export const ownerKey = (ownerRef: string): string => keyOf(parseOwner(ownerRef));

/** The entity's page in the portal. */
export const entityPath = ({ kind, namespace, name }: Identity): string =>
  `/catalog/${[kind, namespace, name].map(encodeURIComponent).join('/')}`;
