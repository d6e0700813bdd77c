import { Building2, KeyRound, ScrollText, ShieldCheck } from 'lucide-react';
import { lazyLoad, type Feature, type NavItem } from '../app/feature.ts';

const ownOrganizations = { label: 'My organizations', to: '/organizations', icon: Building2 };
const inAccountMenu: NavItem = { ...ownOrganizations, section: 'account', order: 30 };

export const feature: Feature = {
  routes: [
    {
      path: '/auth-error',
      public: true,
      component: lazyLoad(() => import('./auth-error-page.tsx'), 'AuthErrorPage'),
    },
    {
      path: '/sign-out',
      public: true,
      component: lazyLoad(() => import('./sign-out-page.tsx'), 'SignOutPage'),
    },
    { path: '/api-keys', component: lazyLoad(() => import('./api-keys-page.tsx'), 'ApiKeysPage') },
    {
      path: '/organizations',
      component: lazyLoad(() => import('./own-organizations.tsx'), 'OwnOrganizationsPage'),
    },
    {
      path: '/admin/users',
      permission: 'admin:read',
      component: lazyLoad(() => import('./users-page.tsx'), 'UsersPage'),
    },
    {
      path: '/admin/audit',
      permission: 'audit:read',
      component: lazyLoad(() => import('./audit-page.tsx'), 'AuditPage'),
    },
    {
      path: '/admin/organizations',
      permission: 'admin:read',
      component: lazyLoad(() => import('./organizations-page.tsx'), 'OrganizationsPage'),
    },
  ],
  nav: [
    { section: 'account', order: 20, label: 'API keys', to: '/api-keys', icon: KeyRound },
    {
      section: 'admin',
      order: 50,
      label: 'Users and roles',
      to: '/admin/users',
      icon: ShieldCheck,
      permission: 'admin:read',
    },
    {
      section: 'admin',
      order: 60,
      label: 'Audit log',
      to: '/admin/audit',
      icon: ScrollText,
      permission: 'audit:read',
    },
    {
      section: 'admin',
      order: 70,
      label: 'Organizations',
      to: '/admin/organizations',
      icon: Building2,
      permission: 'admin:read',
    },
  ],
  commands: [{ label: 'New API key', to: '/api-keys?new=1', icon: KeyRound, permission: 'apikey:create' }],
  // Someone with one organization need not think about them, and finds the page only in the palette.
  load: (me) =>
    Promise.resolve(
      me.organizations.length > 1 ? { nav: [inAccountMenu] } : { commands: [ownOrganizations] },
    ),
};
