import { Download, LayoutGrid, Plus, TriangleAlert, Upload, UserCheck } from 'lucide-react';
import { lazyLoad, type Feature } from '../app/feature.ts';

const homeCards = () => import('./home-cards.tsx');

export const feature: Feature = {
  routes: [
    {
      path: '/catalog',
      permission: 'entity:read',
      component: lazyLoad(() => import('./catalog-page.tsx'), 'CatalogPage'),
    },
    {
      path: '/catalog/new',
      permission: 'entity:create',
      component: lazyLoad(() => import('./form/create-page.tsx'), 'CreatePage'),
    },
    {
      path: '/catalog/$kind/$namespace/$name',
      permission: 'entity:read',
      component: lazyLoad(() => import('./entity/entity-page.tsx'), 'EntityPage'),
    },
    {
      path: '/catalog/$kind/$namespace/$name/edit',
      permission: 'entity:update',
      component: lazyLoad(() => import('./form/edit-page.tsx'), 'EditPage'),
    },
    {
      path: '/catalog/import',
      permission: 'entity:create',
      component: lazyLoad(() => import('./import-page.tsx'), 'ImportPage'),
    },
    {
      path: '/problems',
      permission: 'entity:read',
      component: lazyLoad(() => import('./problems-page.tsx'), 'ProblemsPage'),
    },
  ],
  nav: [
    { section: 'main', order: 10, label: 'Catalog', to: '/catalog', icon: LayoutGrid },
    { section: 'main', order: 70, label: 'Problems', to: '/problems', icon: TriangleAlert },
  ],
  commands: [
    { label: 'What I own', to: '/catalog?mine=true', icon: UserCheck, keywords: ['mine', 'my'] },
    {
      label: 'New entity',
      to: '/catalog/new',
      icon: Plus,
      permission: 'entity:create',
      keywords: ['create', 'add'],
    },
    {
      label: 'Import a manifest',
      to: '/catalog/import',
      icon: Upload,
      permission: 'entity:create',
      keywords: ['apply'],
    },
    { label: 'Export the catalog', to: '/catalog?menu=export', icon: Download, keywords: ['download'] },
  ],
  entityTabs: [
    {
      id: 'api',
      label: 'API',
      order: 15,
      appliesTo: ({ kind, spec }) => kind === 'api' || !!(spec.definition ?? spec.definition_url),
      component: lazyLoad(() => import('./entity/api-tab.tsx'), 'ApiTab'),
    },
    {
      id: 'graph',
      label: 'Graph',
      order: 30,
      component: lazyLoad(() => import('./graph/graph-tab.tsx'), 'GraphTab'),
    },
    {
      id: 'definition',
      label: 'Definition',
      order: 80,
      component: lazyLoad(() => import('./entity/definition-tab.tsx'), 'DefinitionTab'),
    },
    {
      id: 'history',
      label: 'History',
      order: 90,
      component: lazyLoad(() => import('./entity/history-tab.tsx'), 'HistoryTab'),
    },
  ],
  homeCards: [
    { id: 'owned', order: 20, component: lazyLoad(homeCards, 'OwnedCard') },
    { id: 'problems', order: 30, component: lazyLoad(homeCards, 'ProblemsCard') },
    { id: 'stars', order: 20, column: 'side', component: lazyLoad(homeCards, 'StarsCard') },
    { id: 'recent', order: 30, column: 'side', component: lazyLoad(homeCards, 'RecentCard') },
    { id: 'recent-pages', order: 35, column: 'side', component: lazyLoad(homeCards, 'RecentPagesCard') },
  ],
};
