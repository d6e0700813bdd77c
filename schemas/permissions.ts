import { ROLES, type Role } from './vocabulary.ts';

/** What each role adds to the one below it. */
const GRANTS = {
  viewer: ['entity:read', 'docs:read', 'template:read', 'people:read', 'deployment:read', 'scorecard:read'],
  developer: [
    'entity:create',
    'entity:update',
    'entity:delete',
    'docs:write',
    'template:run',
    'deployment:write',
    'apikey:create',
  ],
  // `entity:manage` lifts the rule that one changes only what one's teams own.
  'platform-engineer': ['entity:manage', 'template:manage', 'environment:write', 'kubernetes:push'],
  admin: ['people:write', 'scorecard:write', 'audit:read', 'admin:read', 'admin:write'],
} as const satisfies Record<Role, readonly string[]>;

export type Permission = (typeof GRANTS)[Role][number];

export const listPermissions = (role: Role): Permission[] =>
  ROLES.slice(0, ROLES.indexOf(role) + 1).flatMap((each) => GRANTS[each]);

export const PERMISSIONS = listPermissions('admin');
