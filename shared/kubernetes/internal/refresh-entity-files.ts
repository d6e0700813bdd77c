import { toBatches } from '../../core/batches.ts';
import type { Context } from '../../platform/context.ts';
import { HOUR, MINUTE } from '../../platform/limits/units.ts';
import { loadEntityFiles, type EntityFile } from './entity-file-record.ts';
import { requestFileFetch } from './jobs.ts';

/** A file is checked a moment after the hourly schedule fires, and must not miss its turn by that moment. */
const SLACK_MS = 10 * MINUTE;

export async function refetchEntityFiles(ctx: Context, isDue: (file: EntityFile) => boolean): Promise<void> {
  const due = [...(await loadEntityFiles(ctx)).values()].filter(isDue);
  for (const batch of toBatches(due, { count: 200 })) {
    await ctx.store.transaction((tx) => batch.forEach(({ id }) => requestFileFetch(ctx, tx, id)));
  }
}

/** Run hourly. A file that could not be fetched is tried each time. */
export function refetchOldEntityFiles(ctx: Context): Promise<void> {
  const oldest = ctx.clock.now() - ctx.config.kubernetes.entity_file_refresh_hours * HOUR + SLACK_MS;
  return refetchEntityFiles(ctx, ({ error, checked_at = 0 }) => error !== undefined || checked_at <= oldest);
}
