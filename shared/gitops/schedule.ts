import { createTenantContexts, type Context } from '../platform/context.ts';
import type { FeatureWork } from '../platform/jobs/worker.ts';
import { DAY, HOUR, MINUTE, SECOND } from '../platform/limits/units.ts';
import { enqueueGitOps, requestGitSync } from './internal/queue.ts';
import { loadSyncState } from './internal/state.ts';

const UNITS: Record<string, number> = { s: SECOND, m: MINUTE, h: HOUR, d: DAY };
/** A pull ends a little after the sweep that began it, and must not make the next one miss its turn. */
const SLACK_MS = MINUTE;

const parseInterval = (interval: string) =>
  [...interval.matchAll(/(\d+)(\w)/g)].reduce(
    (sum, [, count, unit = '']) => sum + Number(count) * (UNITS[unit] ?? 0),
    0,
  );

/** Requests a pull when one is due, and retries after a failure. Without GitOps it reads nothing. */
async function sweepGitOps(ctx: Context): Promise<void> {
  const settings = ctx.config.gitops;
  if (!settings) return;
  const { pulled_at, failure, restored } = await loadSyncState(ctx, settings);
  const interval = parseInterval(settings.pull_interval);
  const isDue =
    interval > 0 && (!pulled_at || Date.parse(pulled_at) + interval - SLACK_MS <= ctx.clock.now());
  if (isDue) await ctx.store.transaction((tx) => requestGitSync(ctx, tx, 'check'));
  else if (failure || restored) await ctx.store.transaction((tx) => enqueueGitOps(ctx, tx));
}

export const syncWork: FeatureWork = {
  schedules: {
    async sweep(platform) {
      for (const ctx of createTenantContexts(platform, 'gitops.sweep')) await sweepGitOps(ctx);
    },
  },
};
