// The build makes each function's entry from one of these and the function's own index.ts.

import type { RequestListener } from 'node:http';
import { gate } from '../shared/access/gate.ts';
import type { Feature } from '../shared/platform/feature.ts';
import { createCloudPlatform } from '../shared/platform/google/cloud-platform.ts';
import { toFrameworkFunction } from '../shared/platform/google/framework.ts';
import { createWorkerApi } from '../shared/platform/google/worker-api.ts';
import { createApi, type ApiHandler } from '../shared/platform/http/api.ts';
import type { Route } from '../shared/platform/http/route.ts';
import type { FeatureWork } from '../shared/platform/jobs/worker.ts';
import type { Platform } from '../shared/platform/platform.ts';
import * as features from './features.ts';

function createListener(apiOn: (platform: Platform) => ApiHandler): RequestListener {
  const platform = createCloudPlatform(process.env, Object.values(features));
  const api = apiOn(platform);
  return toFrameworkFunction(async (request, env) => {
    const response = await api(request, env);
    // What this instance has cost so far, since no scraper can reach a function's metrics.
    platform.log.debug({ store: platform.usage }, 'Store usage');
    return response;
  }, platform.log);
}

export function createHttpsFunction(routes: readonly Route[]): RequestListener {
  return createListener((platform) => createApi({ platform, routes, gate }));
}

export async function createWorkerFunction(
  loadWork: (features: Feature[]) => Promise<FeatureWork[]>,
): Promise<RequestListener> {
  const work = await loadWork(Object.values(features));
  return createListener((platform) => createWorkerApi(platform, work));
}
