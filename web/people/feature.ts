import { AppWindow, BookUser, CircleUser, Contact, FileUp, Plus, UsersRound } from 'lucide-react';
import { lazyLoad, type Feature } from '../app/feature.ts';

const permission = 'people:read';
const ProfilePage = lazyLoad(() => import('./profile-page.tsx'), 'ProfilePage');

export const feature: Feature = {
  routes: [
    { path: '/people', permission, component: lazyLoad(() => import('./people-page.tsx'), 'PeoplePage') },
    { path: '/people/$id', permission, component: ProfilePage },
    { path: '/profile', permission, component: ProfilePage },
    { path: '/teams', permission, component: lazyLoad(() => import('./teams-page.tsx'), 'TeamsPage') },
    { path: '/teams/$team', permission, component: lazyLoad(() => import('./team-page.tsx'), 'TeamPage') },
    {
      path: '/apps',
      permission: 'entity:read',
      component: lazyLoad(() => import('./apps-page.tsx'), 'AppsPage'),
    },
    {
      path: '/admin/directory',
      permission: 'admin:read',
      component: lazyLoad(() => import('./directory-page.tsx'), 'DirectoryPage'),
    },
  ],
  nav: [
    { section: 'main', order: 40, label: 'Teams', to: '/teams', icon: UsersRound, permission },
    { section: 'main', order: 42, label: 'People', to: '/people', icon: Contact, permission },
    { section: 'main', order: 44, label: 'Apps', to: '/apps', icon: AppWindow, permission: 'entity:read' },
    {
      section: 'admin',
      order: 45,
      label: 'Directory',
      to: '/admin/directory',
      icon: BookUser,
      permission: 'admin:read',
    },
    { section: 'account', order: 0, label: 'Profile', to: '/profile', icon: CircleUser, permission },
  ],
  commands: [
    { label: 'Look up a GitHub username', to: '/people', icon: Contact, permission },
    { label: 'New team', to: '/teams?new=1', icon: Plus, permission: 'entity:create' },
    {
      label: 'Import devices or list owners',
      to: '/admin/directory?tab=import',
      icon: FileUp,
      permission: 'people:write',
    },
  ],
  entityCards: [
    {
      id: 'team-members',
      order: 10,
      column: 'main',
      appliesTo: ({ kind }) => kind === 'group',
      component: lazyLoad(() => import('./members-card.tsx'), 'GroupMembersCard'),
    },
  ],
};
