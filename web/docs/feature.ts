import { BookOpen, FilePlus } from 'lucide-react';
import { lazyLoad, type Feature } from '../app/feature.ts';

const editorPages = () => import('./editor-pages.tsx');

export const feature: Feature = {
  routes: [
    {
      path: '/docs',
      permission: 'docs:read',
      component: lazyLoad(() => import('./docs-home.tsx'), 'DocsHome'),
    },
    { path: '/docs/new', permission: 'docs:write', component: lazyLoad(editorPages, 'NewPage') },
    {
      path: '/docs/$id',
      permission: 'docs:read',
      component: lazyLoad(() => import('./reader-page.tsx'), 'ReaderPage'),
    },
    { path: '/docs/$id/edit', permission: 'docs:write', component: lazyLoad(editorPages, 'EditPage') },
    {
      path: '/docs/$id/versions',
      permission: 'docs:read',
      component: lazyLoad(() => import('./versions-page.tsx'), 'VersionsPage'),
    },
  ],
  nav: [{ section: 'main', order: 20, label: 'Docs', to: '/docs', icon: BookOpen, permission: 'docs:read' }],
  commands: [
    { label: 'New doc page', to: '/docs/new', icon: FilePlus, permission: 'docs:write', keywords: ['write'] },
  ],
  entityTabs: [
    {
      id: 'docs',
      label: 'Docs',
      order: 20,
      permission: 'docs:read',
      appliesTo: ({ kind }) => kind !== 'user',
      component: lazyLoad(() => import('./docs-tab.tsx'), 'DocsTab'),
    },
  ],
};
