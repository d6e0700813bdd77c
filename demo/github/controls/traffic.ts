import type { HubServices } from '../context.ts';
import { assignGiven, toInstallationId } from '../state/model.ts';
import { matchesRequest } from '../traffic.ts';
import type { HubFault, RequestMatcher, TrafficControls } from '../types.ts';
import { requirePull, requireRepository } from './repositories.ts';

const UPLOADS_A_MINUTE = 80;
const SECONDARY_LIMIT =
  'You have exceeded a secondary rate limit. Please wait a few minutes before you try again.';

const toSecondaryLimit = (seconds: number): HubFault => ({
  status: 403,
  message: SECONDARY_LIMIT,
  headers: { 'retry-after': String(seconds) },
});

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
      fail(matcher, toSecondaryLimit(retryAfterSeconds), 1);
    },
    limitUploads(now = () => Date.now()) {
      let recent: number[] = [];
      const isOneTooMany: RequestMatcher = ({ method, path }) => {
        if (method !== 'POST' || !path.endsWith('/git/blobs')) return false;
        recent = recent.filter((at) => now() - at < 60_000);
        return recent.push(now()) > UPLOADS_A_MINUTE;
      };
      fail(isOneTooMany, toSecondaryLimit(60), Infinity);
    },
    lagNewRepositories(ms, now = () => Date.now()) {
      traffic.creationLag = { ms, now };
    },
    lagRefs(ms, now = () => Date.now()) {
      traffic.refLag = { ms, now };
    },
    lagPullRequest(name, number) {
      const pull = requirePull(requireRepository(hub, name), number);
      traffic.laggingPulls.set(pull, { ...pull });
    },
    clearFaults: () => traffic.clearFaults(),
    setQuota: (resource, quota) => void assignGiven(traffic.quota(resource), quota),
    quota: (resource) => ({ ...traffic.quota(resource) }),
    truncateTree(name, entries = 1) {
      requireRepository(hub, name).treeLimit = entries ?? undefined;
    },
    breakField(name, field) {
      requireRepository(hub, name).brokenField = field ?? undefined;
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
