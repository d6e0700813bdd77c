import type { GitOpsSettings } from '../../../schemas/config/gitops.ts';
import { formatRepositoryName } from '../../core/repository.ts';
import { audit } from '../../platform/audit.ts';
import type { Context } from '../../platform/context.ts';
import { notConfigured } from '../../platform/errors.ts';
import { BlobReader } from '../../platform/github/blobs.ts';
import { connectGitHub, loadFeatureToken, type GitHub } from '../../platform/github/client.ts';
import { requireGitHubSettings } from '../../platform/github/settings.ts';
import { addToHistory, type HistoryEvent } from '../history.ts';
import { isOnOurGitHub, toTarget, type GitOpsTarget } from '../target.ts';
import { GitOpsLedger } from './ledger.ts';
import { loadSyncState, syncStates, toTargetId, type GitOpsState } from './state.ts';

/** All that one run of the job works with. */
export interface SyncSession {
  ctx: Context;
  settings: GitOpsSettings;
  target: GitOpsTarget;
  state: GitOpsState;
  ledger: GitOpsLedger;
  github: GitHub;
  blobs: BlobReader;
}

export async function openSession(ctx: Context, settings: GitOpsSettings): Promise<SyncSession> {
  const { api_url } = requireGitHubSettings(ctx);
  if (!isOnOurGitHub(ctx, settings)) {
    throw notConfigured(`gitops.repository must be on the GitHub that github.api_url names, ${api_url}`);
  }
  const target = toTarget(settings);
  const token = await loadFeatureToken(ctx, settings.token, 'gitops.token');
  const [state, ledger, github] = await Promise.all([
    loadSyncState(ctx, settings),
    GitOpsLedger.load(ctx, target),
    connectGitHub(ctx, target.owner, { token }),
  ]);
  const blobs = new BlobReader(github, { owner: target.owner, name: target.repo });
  return { ctx, settings, target, state, ledger, github, blobs };
}

/** Stores the state and the ledger together, with what has just happened. */
export function saveSession(
  { ctx, target, state, ledger }: SyncSession,
  event?: HistoryEvent,
): Promise<void> {
  return ctx.store.transaction((tx) => {
    ledger.save(tx);
    tx.put(syncStates, toTargetId(target), {
      ...state,
      held: ledger.held.size,
      restored: ledger.restored.size,
    });
    if (!event) return;
    addToHistory(ctx, tx, event);
    const { direction, commit, message, files } = event;
    const name = formatRepositoryName(target);
    if (files)
      audit(ctx, tx, { action: `gitops.${direction}ed`, id: name, name, after: { commit, message, files } });
  });
}
