import { lazyLoad, type Feature } from '../app/feature.ts';

export const feature: Feature = {
  routes: [{ path: '/search', component: lazyLoad(() => import('./search-page.tsx'), 'SearchPage') }],
};
