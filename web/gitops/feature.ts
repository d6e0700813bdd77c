import { GitBranch } from 'lucide-react';
import { lazyLoad, type Feature } from '../app/feature.ts';

const [path, permission] = ['/admin/gitops', 'admin:read'] as const;

export const feature: Feature = {
  routes: [{ path, permission, component: lazyLoad(() => import('./gitops-page.tsx'), 'GitOpsPage') }],
  nav: [{ section: 'admin', order: 35, label: 'GitOps', to: path, icon: GitBranch, permission }],
};
