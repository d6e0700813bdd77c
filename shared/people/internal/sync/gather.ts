import { countJsonBytes, toBatches } from '../../../core/batches.ts';
import type { Context } from '../../../platform/context.ts';
import { JobPauseError, type JobRun } from '../../../platform/jobs/job.ts';
import { peopleLimits } from '../../../platform/limits/people.ts';
import { defineCollection } from '../../../platform/store/collection.ts';

/** The job's checkpoint. `place` is the cursor of the next page. */
export interface PagingProgress<Place> {
  started_at: number;
  /** Null once everything has been read. */
  place: Place | null;
  /** How many staged documents hold what was read before `place`. */
  parts: number;
}

const staged = defineCollection<{ items: unknown[]; expires_at: number }>()({
  name: 'people_staging',
  expiresAt: ({ expires_at }) => expires_at,
});

export type PageFetcher<Place, Item> = (place: Place) => Promise<{ items: Item[]; next: Place | null }>;

/**
 * Reads a paged source to its end, over as many runs of the job as it takes, and only then returns all of it.
 * So whoever acts on the result never sees a part. A small source costs no write.
 */
export async function fetchAllPages<Place, Item>(
  ctx: Context,
  run: JobRun<unknown, PagingProgress<Place>>,
  start: Place,
  step: PageFetcher<Place, Item>,
): Promise<{ items: Item[]; startedAt: number }> {
  const { stagedBytes, syncAgeMs } = peopleLimits;
  const now = ctx.clock.now();
  const { checkpoint } = run;
  const progress: PagingProgress<Place> =
    checkpoint && now - checkpoint.started_at < syncAgeMs
      ? { ...checkpoint }
      : { started_at: now, place: start, parts: 0 };
  const toPartId = (part: number) => `${run.id}:${part}`;
  const ids = Array.from({ length: progress.parts }, (_, part) => toPartId(part));
  const items = (await ctx.store.getMany(staged, ids)).flatMap((part) => {
    if (!part) throw new Error('Part of what this sync had read is missing. Start it again.');
    return part.items as Item[];
  });

  let [saved, unsavedBytes] = [items.length, 0];
  async function save() {
    const expires_at = progress.started_at + 2 * syncAgeMs;
    for (const part of toBatches(items.slice(saved), {
      count: Infinity,
      bytes: stagedBytes,
      getSize: countJsonBytes,
    })) {
      await ctx.store.put(staged, toPartId(progress.parts++), { items: part, expires_at });
    }
    [saved, unsavedBytes] = [items.length, 0];
    await run.save(progress);
  }

  while (progress.place !== null) {
    const { place } = progress;
    const page = await (run.isOutOfTime() ? Promise.reject(new JobPauseError()) : step(place)).catch(
      async (error: unknown) => {
        await save();
        throw error;
      },
    );
    items.push(...page.items);
    progress.place = page.next;
    unsavedBytes += countJsonBytes(page.items);
    if (unsavedBytes >= stagedBytes) await save();
  }
  return { items, startedAt: progress.started_at };
}
