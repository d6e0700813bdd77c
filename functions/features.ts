// The features that contribute to others, each through its feature.ts.

export { feature as catalog } from '../shared/catalog/feature.ts';
export { feature as crawl } from '../shared/crawl/feature.ts';
export { feature as docs } from '../shared/docs/feature.ts';
export { feature as doctor } from '../shared/doctor/feature.ts';
export { feature as forge } from '../shared/forge/feature.ts';
export { feature as gitops } from '../shared/gitops/feature.ts';
export { feature as kubernetes } from '../shared/kubernetes/feature.ts';
export { feature as people } from '../shared/people/feature.ts';
export { feature as plugins } from '../shared/plugins/feature.ts';
export { feature as pullRequests } from '../shared/pull-requests/feature.ts';
export { feature as scorecards } from '../shared/scorecards/feature.ts';
