import { Medal } from 'lucide-react';
import { lazyLoad, type Feature } from '../app/feature.ts';

const permission = 'scorecard:read';
const EditorPage = lazyLoad(() => import('./editor-page.tsx'), 'EditorPage');

export const feature: Feature = {
  routes: [
    { path: '/scorecards', permission, component: lazyLoad(() => import('./list-page.tsx'), 'ListPage') },
    {
      path: '/scorecards/$name',
      permission,
      component: lazyLoad(() => import('./scorecard-page.tsx'), 'ScorecardPage'),
    },
    { path: '/scorecards/$name/edit', permission: 'scorecard:write', component: EditorPage },
    {
      path: '/new-scorecard',
      permission: 'scorecard:write',
      component: lazyLoad(() => import('./editor-page.tsx'), 'NewPage'),
    },
  ],
  nav: [{ section: 'main', order: 60, label: 'Scorecards', to: '/scorecards', icon: Medal, permission }],
  commands: [{ label: 'New scorecard', to: '/new-scorecard', icon: Medal, permission: 'scorecard:write' }],
  entityTabs: [
    {
      id: 'scorecard',
      label: 'Scorecard',
      order: 40,
      permission,
      appliesTo: ({ kind }) => kind !== 'user' && kind !== 'template',
      component: lazyLoad(() => import('./entity-tab.tsx'), 'ScorecardTab'),
    },
  ],
  entityCards: [
    {
      id: 'adopt',
      order: 0,
      column: 'main',
      permission: 'template:run',
      appliesTo: ({ inferred }) => inferred,
      component: lazyLoad(() => import('./entity-cards.tsx'), 'AdoptCard'),
    },
    {
      id: 'scorecards',
      order: 25,
      column: 'side',
      permission,
      component: lazyLoad(() => import('./entity-cards.tsx'), 'ScoreCard'),
    },
  ],
};
