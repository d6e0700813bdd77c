import { Play, Shapes, UserCheck } from 'lucide-react';
import { lazyLoad, type Feature } from '../app/feature.ts';

const permission = 'template:read';

export const feature: Feature = {
  routes: [
    { path: '/molds', permission, component: lazyLoad(() => import('./gallery-page.tsx'), 'GalleryPage') },
    { path: '/molds/$slug', permission, component: lazyLoad(() => import('./mold-page.tsx'), 'MoldPage') },
    { path: '/runs', permission, component: lazyLoad(() => import('./runs-page.tsx'), 'RunsPage') },
    { path: '/runs/$id', permission, component: lazyLoad(() => import('./run-page.tsx'), 'RunPage') },
    {
      path: '/approvals',
      permission,
      component: lazyLoad(() => import('./approvals-page.tsx'), 'ApprovalsPage'),
    },
  ],
  nav: [
    { section: 'main', order: 30, label: 'Molds', to: '/molds', icon: Shapes, permission },
    { section: 'main', order: 32, label: 'Runs', to: '/runs', icon: Play, permission: 'template:run' },
    { section: 'main', order: 34, label: 'Approvals', to: '/approvals', icon: UserCheck, permission },
  ],
  homeCards: [
    {
      id: 'approvals',
      order: 10,
      column: 'main',
      component: lazyLoad(() => import('./approvals-card.tsx'), 'ApprovalsCard'),
    },
  ],
};
