import { Plug } from 'lucide-react';
import { lazyLoad, type Feature } from '../app/feature.ts';

const [path, permission] = ['/admin/plugins', 'admin:read'] as const;

export const feature: Feature = {
  routes: [{ path, permission, component: lazyLoad(() => import('./plugins-page.tsx'), 'PluginsPage') }],
  nav: [{ section: 'admin', order: 40, label: 'Plugins', to: path, icon: Plug, permission }],
  load: async () => (await import('./load.ts')).loadPlugins(),
};
