// The build makes each function's entry from one of these and the function's own index.ts.

import type { RequestListener } from 'node:http';
import { gate } from '../shared/access/gate.ts';
import type { Feature } from '../shared/platform/feature.ts';
import { cloudPlatform } from '../shared/platform/google/cloud-platform.ts';
import { frameworkFunction } from '../shared/platform/google/framework.ts';
import { workerApi } from '../shared/platform/google/worker-api.ts';
import { createApi, type Api } from '../shared/platform/http/api.ts';
import type { Route } from '../shared/platform/http/route.ts';
import type { Work } from '../shared/platform/jobs/worker.ts';
import type { Platform } from '../shared/platform/platform.ts';
import * as features from './features.ts';

function deployed(apiOn: (platform: Platform) => Api): RequestListener {
  const platform = cloudPlatform(process.env, Object.values(features));
  const api = apiOn(platform);
  return frameworkFunction(async (request, env) => {
    const response = await api(request, env);
    // What this instance has cost so far, since no scraper can reach a function's metrics.
    platform.log.debug({ store: platform.usage }, 'Store usage');
    return response;
  }, platform.log);
}

export function httpsFunction(routes: readonly Route[]): RequestListener {
  return deployed((platform) => createApi({ platform, routes, gate }));
}

export async function workerFunction(
  loadWork: (features: Feature[]) => Promise<Work[]>,
): Promise<RequestListener> {
  const work = await loadWork(Object.values(features));
  return deployed((platform) => workerApi(platform, work));
}
