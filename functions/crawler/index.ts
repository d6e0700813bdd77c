import { loadParts, type Feature } from '../../shared/platform/feature.ts';

export const loadWork = (features: readonly Feature[]) => loadParts(features, 'crawlerWork');
