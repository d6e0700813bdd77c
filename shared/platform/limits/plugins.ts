import { KIB, MINUTE, SECOND } from './units.ts';

export const pluginLimits = {
  /** For importing a backend entry and running its registration. */
  loadMs: 30 * SECOND,
  /** Until a plugin that took longer is tried again. */
  reloadMs: MINUTE,
  routeMs: 30 * SECOND,
  providerMs: 5 * MINUTE,
  providerEntities: 50_000,
  /** Providers run from the sweep, which comes no more often. */
  shortestIntervalMinutes: 5,
  settingLength: 16 * KIB,
  /** How long another instance may act on an admin's earlier choices. */
  stateCacheMs: 2 * SECOND,
};
