import { GitOpsSettings } from '../../../schemas/config/gitops.ts';
import { createCommit, type CommitAuthor, type TreeChange } from '../../platform/github/write-branch.ts';
import { buildCommitMessage } from './commit-message.ts';
import type { FileUpdate } from './plan-push.ts';
import type { SyncSession } from './session.ts';

const REVERT_SUBJECT = 'portico: take back changes that no longer apply';

/** GitHub signs an App's commit only if it names no author, so the default one is left out there. */
export function toAuthor({ ctx, settings }: SyncSession): CommitAuthor | undefined {
  const { author_name: name, author_email: email, token } = settings;
  const { author_name, author_email } = GitOpsSettings.properties;
  const isDefault = name === author_name.default && email === author_email.default;
  return isDefault && ctx.config.github?.app && !token ? undefined : { name, email };
}

/** One commit on `parent`, which no branch points to yet. */
export async function commitUpdates(
  session: SyncSession,
  parent: string,
  updates: FileUpdate[],
  reverts: TreeChange[] = [],
) {
  const { subject, message } =
    updates.length > 0 ? buildCommitMessage(updates) : { subject: REVERT_SUBJECT, message: REVERT_SUBJECT };
  const changes = updates.map(({ path, result }) =>
    result ? { path, content: result.content } : { path, sha: null },
  );
  const commit = { parent, message, author: toAuthor(session), changes: [...changes, ...reverts] };
  return {
    sha: await createCommit(session.github, session.target, commit),
    subject,
    files: commit.changes.length,
  };
}
export type GitOpsCommit = Awaited<ReturnType<typeof commitUpdates>>;
