import { isAncestor } from '../../platform/github/write-branch.ts';
import { JobPauseError } from '../../platform/jobs/job.ts';
import { SECOND } from '../../platform/limits/units.ts';
import type { SyncSession } from './session.ts';
import type { SeenCommit } from './state.ts';

const LAG_MS = 30 * SECOND;
const POLL_MS = 3 * SECOND;

/** The job waits, and nothing has failed. */
export class StaleReadError extends JobPauseError {}

/**
 * Just after a branch moves, GitHub may still show an earlier commit, which would read as undoing the later one.
 * A branch that stays behind was really reset.
 */
export async function assertCurrent(
  { ctx, github, target }: SyncSession,
  head: string,
  seen: SeenCommit | undefined,
): Promise<void> {
  const now = ctx.clock.now();
  if (!seen || seen.commit === head || now >= seen.at + LAG_MS) return;
  if (await isAncestor(github, target, head, seen.commit))
    throw new StaleReadError(now + POLL_MS, 'GitHub still shows an earlier commit');
}
