import { PERMISSIONS, type Permission } from '../../schemas/permissions.ts';
import type { Role } from '../../schemas/vocabulary.ts';
import { forbidden } from './errors.ts';

/** Whoever is asking: a person, a program with an API key, or Portico itself. */
export interface Actor {
  type: 'user' | 'api_key' | 'system';
  /** A person's `sub`, a key's id, or the name of a job. */
  id: string;
  name: string;
  /** For showing and for logs. People may be able to choose it, so no right follows from it. */
  email: string | null;
  /** The address, if it is known to be theirs. A key has its creator's. */
  trustedEmail: string | null;
  role: Role;
  permissions: readonly Permission[];
  /** From the identity provider or directory. A key has its creator's. */
  groups: readonly string[];
  /** The person behind the request: the user, or the creator of a key. */
  userId: string | null;
}

export const createSystemActor = (name: string): Actor => ({
  type: 'system',
  id: name,
  name,
  email: null,
  trustedEmail: null,
  role: 'admin',
  permissions: PERMISSIONS,
  groups: [],
  userId: null,
});

export const ANONYMOUS: Actor = { ...createSystemActor('anonymous'), role: 'viewer', permissions: [] };

export const can = (actor: Actor, permission: Permission): boolean => actor.permissions.includes(permission);

export function requirePermission(actor: Actor, permission: Permission): void {
  if (can(actor, permission)) return;
  const holder = actor.type === 'api_key' ? 'This API key' : `Your role, ${actor.role},`;
  throw forbidden(`${holder} lacks the permission ${permission}`);
}
