import type { Services } from '../context.ts';
import { assignGiven, installationId } from '../state/model.ts';
import { matches } from '../traffic.ts';
import type { Fault, RequestMatcher, TrafficControls } from '../types.ts';
import { existingRepository } from './repositories.ts';

export function trafficControls({ hub, credentials, traffic }: Services): TrafficControls {
  const requests = (matcher: RequestMatcher = {}) =>
    traffic.log.filter((request) => matches(matcher, request));
  const fail = (matcher: RequestMatcher, fault: Fault, times: number) =>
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
    clearFaults: () => traffic.rules.clear(),
    setQuota: (resource, quota) => void assignGiven(traffic.quota(resource), quota),
    quota: (resource) => ({ ...traffic.quota(resource) }),
    truncateTree(name, entries = 1) {
      existingRepository(hub, name).treeLimit = entries ?? undefined;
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
    installationId,
  };
}
