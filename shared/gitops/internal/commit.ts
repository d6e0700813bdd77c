import type { GitOpsSettings } from '../../../schemas/config/gitops.ts';
import { createCommit, type CommitAuthor, type TreeChange } from '../../platform/github/write-branch.ts';
import { buildCommitMessage } from './commit-message.ts';
import type { FileUpdate } from './plan-push.ts';
import type { SyncSession } from './session.ts';

const REVERT_SUBJECT = 'portico: take back changes that no longer apply';

export const toAuthor = ({ author_name, author_email }: GitOpsSettings): CommitAuthor => ({
  name: author_name,
  email: author_email,
});

/** One commit on `parent`, which no branch points to yet. */
export async function commitUpdates(
  { github, target, settings }: SyncSession,
  parent: string,
  updates: FileUpdate[],
  reverts: TreeChange[] = [],
) {
  const { subject, message } =
    updates.length > 0 ? buildCommitMessage(updates) : { subject: REVERT_SUBJECT, message: REVERT_SUBJECT };
  const changes = updates.map(({ path, result }) =>
    result ? { path, content: result.content } : { path, sha: null },
  );
  const commit = { parent, message, author: toAuthor(settings), changes: [...changes, ...reverts] };
  return { sha: await createCommit(github, target, commit), subject, files: commit.changes.length };
}
export type GitOpsCommit = Awaited<ReturnType<typeof commitUpdates>>;
