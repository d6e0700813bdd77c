import { House } from 'lucide-react';
import { lazyLoad, type Feature } from '../app/feature.ts';

export const feature: Feature = {
  routes: [{ path: '/', component: lazyLoad(() => import('./home-page.tsx'), 'HomePage') }],
  nav: [{ section: 'main', order: 0, label: 'Home', to: '/', icon: House }],
};
