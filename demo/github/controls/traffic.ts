import type { HubServices } from '../context.ts';
import { assignGiven, toInstallationId } from '../state/model.ts';
import { matchesRequest } from '../traffic.ts';
import type { HubFault, RequestMatcher, TrafficControls } from '../types.ts';
import { requireRepository } from './repositories.ts';

export function createTrafficControls({ hub, credentials, traffic }: HubServices): TrafficControls {
  const requests = (matcher: RequestMatcher = {}) =>
    traffic.log.filter((request) => matchesRequest(matcher, request));
  const fail = (matcher: RequestMatcher, fault: HubFault, times: number) =>
    traffic.addRule({ matcher, fault, skip: fault.skip ?? 0, times: fault.times ?? times });
  return {
    requests,
    requestCount: (matcher) => requests(matcher).length,
    clearRequests() {
      traffic.log = [];
    },
    failNext: (matcher, fault = {}) => void fail(matcher, fault, 1),
    failWhen: (matcher, fault = {}) => fail(matcher, fault, Infinity),
    beforeNext: (matcher, action) => void traffic.addRule({ matcher, action, skip: 0, times: 1 }),
    secondaryLimit(retryAfterSeconds, matcher = {}) {
      const message =
        'You have exceeded a secondary rate limit. Please wait a few minutes before you try again.';
      fail(matcher, { status: 403, message, headers: { 'retry-after': String(retryAfterSeconds) } }, 1);
    },
    lagNewRepositories(ms, now = () => Date.now()) {
      traffic.creationLag = { ms, now };
    },
    clearFaults: () => traffic.clearFaults(),
    setQuota: (resource, quota) => void assignGiven(traffic.quota(resource), quota),
    quota: (resource) => ({ ...traffic.quota(resource) }),
    truncateTree(name, entries = 1) {
      requireRepository(hub, name).treeLimit = entries ?? undefined;
    },
    revokeTokens() {
      credentials.revoked = true;
    },
    restoreTokens() {
      credentials.revoked = false;
    },
    setAppPermissions(permissions) {
      credentials.appPermissions = permissions;
    },
    installationId: toInstallationId,
  };
}
