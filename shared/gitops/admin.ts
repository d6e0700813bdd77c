import type { GitOpsFile, GitOpsOverview, GitOpsStatus } from '../../schemas/gitops.ts';
import { formatRepositoryName } from '../core/repository.ts';
import { audit } from '../platform/audit.ts';
import type { Context } from '../platform/context.ts';
import { notConfigured } from '../platform/errors.ts';
import { shortSha } from './history.ts';
import { Ledger } from './ledger.ts';
import { openWishes, pendingChanges, wishFor, type Wish } from './queue.ts';
import { heldNotice, stateOf, type SyncState } from './state.ts';
import { targetOf } from './target.ts';
import { webUrlOf } from './web-url.ts';

export async function getStatus(ctx: Context): Promise<GitOpsStatus> {
  const settings = ctx.config.gitops;
  const [state, pendingFiles]: [SyncState, number] = settings
    ? await Promise.all([stateOf(ctx, settings), ctx.store.count(pendingChanges, 'all')])
    : [{}, 0];
  return {
    connected: state.pulled_at !== undefined && !state.failure,
    repoUrl: settings ? `${webUrlOf(ctx, settings)}.git` : '',
    branch: settings?.branch ?? '',
    lastCommit: shortSha(state.commit),
    lastCommitAt: state.commit_at ?? '',
    lastPushAt: state.pushed_at ?? '',
    lastPullAt: state.pulled_at ?? '',
    lastError: state.failure ?? heldNotice(state.held) ?? state.problem ?? '',
    pendingFiles,
  };
}

export async function getOverview(ctx: Context): Promise<GitOpsOverview> {
  const settings = ctx.config.gitops;
  if (!settings) return { settings: null, busy: false, held_deletions: 0, pull_request: null };
  const [state, open] = await Promise.all([stateOf(ctx, settings), openWishes(ctx)]);
  const { token, ...shown } = settings;
  const repository = formatRepositoryName(targetOf(settings));
  return {
    settings: { ...shown, repository, web_url: webUrlOf(ctx, settings), own_token: token !== undefined },
    busy: open.length > 0 && !state.failure,
    held_deletions: state.held ?? 0,
    pull_request: state.proposal?.pull_request ?? null,
  };
}

/** The entity files as of the last sync, by path. */
export async function listFiles(ctx: Context): Promise<GitOpsFile[]> {
  if (!ctx.config.gitops) return [];
  const { files } = await Ledger.load(ctx, targetOf(ctx.config.gitops));
  return [...files]
    .map(([path, { entities, error = '' }]) => ({ path, entities: Object.keys(entities), error }))
    .filter(({ entities, error }) => entities.length > 0 || error)
    .sort((a, b) => (a.path < b.path ? -1 : 1));
}

export async function requestSync(ctx: Context, wish: Exclude<Wish, 'check'>): Promise<void> {
  if (!ctx.config.gitops) throw notConfigured('GitOps is not set up. Add gitops.repository to portico.yaml.');
  const name = formatRepositoryName(targetOf(ctx.config.gitops));
  await ctx.store.transaction((tx) => {
    wishFor(ctx, tx, wish);
    audit(ctx, tx, { action: 'gitops.requested', id: name, name, after: { operation: wish } });
  });
}
