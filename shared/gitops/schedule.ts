import type { Context } from '../platform/context.ts';
import type { Work } from '../platform/jobs/worker.ts';
import { DAY, HOUR, MINUTE, SECOND } from '../platform/limits/units.ts';
import { configuredTenants } from '../platform/tenants.ts';
import { wake, wishFor } from './queue.ts';
import { stateOf } from './state.ts';

const UNITS: Record<string, number> = { s: SECOND, m: MINUTE, h: HOUR, d: DAY };
/** A pull ends a little after the sweep that began it, and must not make the next one miss its turn. */
const SLACK_MS = MINUTE;

const millisecondsOf = (interval: string) =>
  [...interval.matchAll(/(\d+)(\w)/g)].reduce(
    (sum, [, count, unit = '']) => sum + Number(count) * (UNITS[unit] ?? 0),
    0,
  );

/** Starts the interval's pull, and takes up what an outage left. Without GitOps it costs nothing. */
async function sweepGitOps(ctx: Context): Promise<void> {
  const settings = ctx.config.gitops;
  if (!settings) return;
  const { pulled_at, failure, restored } = await stateOf(ctx, settings);
  const interval = millisecondsOf(settings.pull_interval);
  const isDue =
    interval > 0 && (!pulled_at || Date.parse(pulled_at) + interval - SLACK_MS <= ctx.clock.now());
  if (isDue) await ctx.store.transaction((tx) => wishFor(ctx, tx, 'check'));
  else if (failure || restored) await ctx.store.transaction((tx) => wake(ctx, tx));
}

export const syncWork: Work = {
  schedules: {
    async sweep(platform) {
      for (const ctx of configuredTenants(platform, 'gitops.sweep')) await sweepGitOps(ctx);
    },
  },
};
