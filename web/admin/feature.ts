import { Activity, Cable, FolderGit2, ListChecks, ShieldAlert } from 'lucide-react';
import { lazyLoad, type Feature } from '../app/feature.ts';

const permission = 'admin:read';

const PAGES = [
  {
    order: 10,
    label: 'Operations',
    to: '/admin/operations',
    icon: Activity,
    component: lazyLoad(() => import('./operations-page.tsx'), 'OperationsPage'),
  },
  {
    order: 12,
    label: 'Repositories',
    to: '/admin/repositories',
    icon: FolderGit2,
    component: lazyLoad(() => import('./repositories-page.tsx'), 'RepositoriesPage'),
  },
  {
    order: 14,
    label: 'Held removals',
    to: '/admin/removals',
    icon: ShieldAlert,
    component: lazyLoad(() => import('./removals-page.tsx'), 'RemovalsPage'),
  },
  {
    order: 20,
    label: 'Jobs',
    to: '/admin/jobs',
    icon: ListChecks,
    component: lazyLoad(() => import('./jobs-page.tsx'), 'JobsPage'),
  },
  {
    order: 30,
    label: 'Integrations',
    to: '/admin/integrations',
    icon: Cable,
    component: lazyLoad(() => import('./integrations-page.tsx'), 'IntegrationsPage'),
  },
];

export const feature: Feature = {
  routes: PAGES.map(({ to, component }) => ({ path: to, permission, component })),
  nav: PAGES.map(({ order, label, to, icon }) => ({ section: 'admin', order, label, to, icon, permission })),
  homeCards: [
    {
      id: 'admin',
      order: 0,
      column: 'top',
      component: lazyLoad(() => import('./home-card.tsx'), 'AdminHomeCard'),
    },
  ],
};
