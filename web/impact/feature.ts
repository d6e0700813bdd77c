import { lazyLoad, type Feature } from '../app/feature.ts';

export const feature: Feature = {
  entityTabs: [
    {
      id: 'impact',
      label: 'Impact',
      order: 35,
      appliesTo: ({ kind }) => !['group', 'user', 'template'].includes(kind),
      component: lazyLoad(() => import('./impact-tab.tsx'), 'ImpactTab'),
    },
  ],
};
