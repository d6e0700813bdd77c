import type { GitOpsSettings } from '../../../schemas/config/gitops.ts';
import { formatRepositoryName } from '../../core/repository.ts';
import type { Context } from '../../platform/context.ts';
import { toDigest } from '../../platform/digest.ts';
import { defineCollection } from '../../platform/store/collection.ts';
import { toTarget, type GitOpsTarget } from '../target.ts';

/** `guard` holds them only when the loss looks like an accident. */
export type DeletionPolicy = 'guard' | 'hold' | 'confirm';

export interface SeenCommit {
  commit: string;
  /** By Portico's clock. */
  at: number;
}

export interface GitOpsState {
  /** The commit that the ledger describes. */
  commit?: string;
  commit_at?: string;
  /** A pull that has begun to change the catalog, and is not in the ledger yet. */
  unfinished?: { commit: string; deletions: DeletionPolicy };
  /** The newest commits of the branch and of the pull request's branch, for telling a stale read. */
  seen?: SeenCommit;
  seen_proposed?: SeenCommit;
  pushed_at?: string;
  pulled_at?: string;
  /** When the job began to wait for a pause in the changes. */
  waiting_since?: number;
  /** Why the last run failed. While it is set, the sweep tries again. */
  failure?: string;
  /** What the last pull had to leave undone. */
  problem?: string;
  /** The sizes of the ledger's `held` and `restored`. */
  held?: number;
  restored?: number;
  /** Where changes wait while the branch is protected. */
  proposal?: { branch: string; pull_request?: { number: number; url: string } };
}

/** By target, so that another repository, branch or folder starts afresh, and deletes nothing. */
export const syncStates = defineCollection<GitOpsState>()({ name: 'gitops_state' });

export const toTargetId = (target: GitOpsTarget): string =>
  toDigest([formatRepositoryName(target).toLowerCase(), target.branch, target.prefix]);

export const loadSyncState = async (ctx: Context, settings: GitOpsSettings): Promise<GitOpsState> =>
  (await ctx.store.get(syncStates, toTargetId(toTarget(settings)))) ?? {};

export const describeHeld = (held = 0): string | undefined =>
  held > 0
    ? `Files vanished from the repository, and their entities (${held}) were kept. Confirm the deletions, or restore the files with a full sync.`
    : undefined;
