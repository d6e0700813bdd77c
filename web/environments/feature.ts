import { Layers, Rocket, Server } from 'lucide-react';
import type { Entity } from '../../schemas/entity.ts';
import { lazyLoad, type Feature } from '../app/feature.ts';

const permission = 'deployment:read';
const NEVER_RUNNING = ['group', 'user', 'template', 'domain', 'system', 'secret', 'policy', 'certificate'];
const appliesTo = ({ kind }: Entity) => !NEVER_RUNNING.includes(kind);

export const feature: Feature = {
  routes: [
    {
      path: '/environments',
      permission,
      component: lazyLoad(() => import('./matrix-page.tsx'), 'MatrixPage'),
    },
    {
      path: '/environments/deployments',
      permission,
      component: lazyLoad(() => import('./deployments-page.tsx'), 'DeploymentsPage'),
    },
    {
      path: '/environments/clusters',
      permission,
      component: lazyLoad(() => import('./clusters-page.tsx'), 'ClustersPage'),
    },
    {
      path: '/environments/clusters/$name',
      permission,
      component: lazyLoad(() => import('./cluster-page.tsx'), 'ClusterPage'),
    },
    {
      path: '/environments/manage',
      permission,
      component: lazyLoad(() => import('./manage-page.tsx'), 'ManagePage'),
    },
  ],
  nav: [{ section: 'main', order: 50, label: 'Environments', to: '/environments', icon: Layers, permission }],
  commands: [
    {
      label: 'Deployments',
      to: '/environments/deployments',
      icon: Rocket,
      keywords: ['releases'],
      permission,
    },
    {
      label: 'Clusters',
      to: '/environments/clusters',
      icon: Server,
      keywords: ['kubernetes', 'k8s'],
      permission,
    },
    { label: 'Manage environments', to: '/environments/manage', icon: Layers, permission },
  ],
  entityTabs: [
    {
      id: 'runtime',
      label: 'Runtime',
      order: 40,
      permission,
      appliesTo,
      component: lazyLoad(() => import('./runtime-tab.tsx'), 'RuntimeTab'),
    },
  ],
  entityCards: [
    {
      id: 'entity-file',
      order: 10,
      column: 'header',
      permission,
      appliesTo,
      component: lazyLoad(() => import('./runtime-card.tsx'), 'EntityFileAlert'),
    },
    {
      id: 'runtime',
      order: 15,
      column: 'side',
      permission,
      appliesTo,
      component: lazyLoad(() => import('./runtime-card.tsx'), 'RuntimeCard'),
    },
  ],
};
