import { MINUTE, SECOND } from './units.ts';

export const accessLimits = {
  /** How long an instance trusts what it last read about a caller, for reads. Writes always ask the store. */
  callerCacheMs: 4 * SECOND,
  cachedCallers: 10_000,
  /** How stale a login's and a key's time of last use may be, since each update costs a write. */
  loginStampMs: MINUTE,
  keyStampMs: 10 * MINUTE,
  /** From leaving for the identity provider to coming back. */
  signInMs: 15 * MINUTE,
  /** On one instance, from all addresses together, unless the settings ask for another number. */
  signInTotalPerMinute: 2400,
  providerTimeoutMs: 8 * SECOND,
  /** Longer than all the calls of one refresh together. Also the wait after one that failed. */
  refreshLeaseMs: MINUTE,
  returnToLength: 4096,
  keysPerPerson: 200,
  roleMappings: 1000,
  /** Listed members only. People whose own organization it is need no listing. */
  membersPerOrganization: 2000,
};
