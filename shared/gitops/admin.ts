import type { GitOpsFile, GitOpsOverview, GitOpsStatus } from '../../schemas/gitops.ts';
import { formatRepositoryName } from '../core/repository.ts';
import { audit } from '../platform/audit.ts';
import type { Context } from '../platform/context.ts';
import { notConfigured } from '../platform/errors.ts';
import { toShortSha } from './history.ts';
import { GitOpsLedger } from './internal/ledger.ts';
import { loadSyncRequests, pendingChanges, requestGitSync, type GitOpsRequest } from './internal/queue.ts';
import { describeHeld, loadSyncState, type GitOpsState } from './internal/state.ts';
import { toTarget, toWebUrl } from './target.ts';

export async function loadGitOpsStatus(ctx: Context): Promise<GitOpsStatus> {
  const settings = ctx.config.gitops;
  const [state, pendingFiles]: [GitOpsState, number] = settings
    ? await Promise.all([loadSyncState(ctx, settings), ctx.store.count(pendingChanges, 'all')])
    : [{}, 0];
  return {
    connected: state.pulled_at !== undefined && !state.failure,
    repoUrl: settings ? `${toWebUrl(ctx, settings)}.git` : '',
    branch: settings?.branch ?? '',
    lastCommit: toShortSha(state.commit),
    lastCommitAt: state.commit_at ?? '',
    lastPushAt: state.pushed_at ?? '',
    lastPullAt: state.pulled_at ?? '',
    lastError: state.failure ?? describeHeld(state.held) ?? state.problem ?? '',
    pendingFiles,
  };
}

export async function loadGitOpsOverview(ctx: Context): Promise<GitOpsOverview> {
  const settings = ctx.config.gitops;
  if (!settings) return { settings: null, busy: false, held_deletions: 0, pull_request: null };
  const [state, open] = await Promise.all([loadSyncState(ctx, settings), loadSyncRequests(ctx)]);
  const { token, ...shown } = settings;
  const repository = formatRepositoryName(toTarget(settings));
  return {
    settings: { ...shown, repository, web_url: toWebUrl(ctx, settings), own_token: token !== undefined },
    busy: open.length > 0 && !state.failure,
    held_deletions: state.held ?? 0,
    pull_request: state.proposal?.pull_request ?? null,
  };
}

/** The entity files as of the last sync, by path. */
export async function listGitOpsFiles(ctx: Context): Promise<GitOpsFile[]> {
  if (!ctx.config.gitops) return [];
  const { files } = await GitOpsLedger.load(ctx, toTarget(ctx.config.gitops));
  return [...files]
    .map(([path, { entities, error = '' }]) => ({ path, entities: Object.keys(entities), error }))
    .filter(({ entities, error }) => entities.length > 0 || error)
    .sort((a, b) => (a.path < b.path ? -1 : 1));
}

export async function requestManualSync(
  ctx: Context,
  request: Exclude<GitOpsRequest, 'check'>,
): Promise<void> {
  if (!ctx.config.gitops) throw notConfigured('GitOps is not set up. Add gitops.repository to portico.yaml.');
  const name = formatRepositoryName(toTarget(ctx.config.gitops));
  await ctx.store.transaction((tx) => {
    requestGitSync(ctx, tx, request);
    audit(ctx, tx, { action: 'gitops.requested', id: name, name, after: { operation: request } });
  });
}
