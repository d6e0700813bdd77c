import { createHash } from 'node:crypto';
import type { RepositoryName } from '../../core/repository.ts';
import type { Context } from '../context.ts';
import { forgeLimits } from '../limits/forge.ts';
import { MINUTE } from '../limits/units.ts';
import type { GitHub } from './client.ts';
import { GitHubRateLimitError } from './errors.ts';

/** Lets a job carry on with its uploads after a pause. */
export interface UploadProgress {
  clock: Context['clock'];
  /** The SHAs of the blobs that earlier attempts uploaded. */
  done: string[];
  save: (done: string[]) => Promise<void>;
}

const UPLOADS_PER_SAVE = 10;

export const toBlobSha = (bytes: Uint8Array): string =>
  createHash('sha1').update(`blob ${bytes.length}\0`).update(bytes).digest('hex');

/** One at a time, as GitHub asks of writes. It counts each towards its limit on creating content. */
export async function uploadBlobs(
  { octokit }: GitHub,
  { owner, repo }: RepositoryName,
  blobs: Buffer[],
  progress?: UploadProgress,
): Promise<void> {
  const done = new Set(progress?.done);
  let sent = 0;
  try {
    for (const bytes of blobs) {
      const sha = toBlobSha(bytes);
      if (done.has(sha)) continue;
      if (progress && sent === forgeLimits.uploadsPerMinute) {
        const reason = `GitHub limits uploads, and ${done.size} files are done`;
        throw new GitHubRateLimitError(progress.clock.now() + MINUTE, reason);
      }
      await octokit.rest.git.createBlob({
        owner,
        repo,
        content: bytes.toString('base64'),
        encoding: 'base64',
      });
      done.add(sha);
      if (++sent % UPLOADS_PER_SAVE === 0) await progress?.save([...done]);
    }
  } finally {
    if (sent % UPLOADS_PER_SAVE !== 0) await progress?.save([...done]);
  }
}
