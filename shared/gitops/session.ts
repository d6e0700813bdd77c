import type { GitOpsSettings } from '../../schemas/config/gitops.ts';
import { formatRepositoryName } from '../core/repository.ts';
import { audit } from '../platform/audit.ts';
import type { Context } from '../platform/context.ts';
import { notConfigured } from '../platform/errors.ts';
import { BlobReader } from '../platform/github/blobs.ts';
import { githubFor, ownToken, type GitHub } from '../platform/github/client.ts';
import { githubSettings } from '../platform/github/settings.ts';
import { addToHistory, type Happening } from './history.ts';
import { Ledger } from './ledger.ts';
import { stateOf, syncStates, targetId, type SyncState } from './state.ts';
import { targetOf, type Target } from './target.ts';
import { isOnOurGitHub } from './web-url.ts';

/** All that one run of the job works with. */
export interface Session {
  ctx: Context;
  settings: GitOpsSettings;
  target: Target;
  state: SyncState;
  ledger: Ledger;
  github: GitHub;
  blobs: BlobReader;
}

export async function openSession(ctx: Context, settings: GitOpsSettings): Promise<Session> {
  const { api_url } = githubSettings(ctx);
  if (!isOnOurGitHub(ctx, settings)) {
    throw notConfigured(`gitops.repository must be on the GitHub that github.api_url names, ${api_url}`);
  }
  const target = targetOf(settings);
  const token = await ownToken(ctx, settings.token, 'gitops.token');
  const [state, ledger, github] = await Promise.all([
    stateOf(ctx, settings),
    Ledger.load(ctx, target),
    githubFor(ctx, target.owner, { token }),
  ]);
  const blobs = new BlobReader(github, { owner: target.owner, name: target.repo });
  return { ctx, settings, target, state, ledger, github, blobs };
}

/** Stores the state and the ledger together, with what has just happened. */
export function saveSession({ ctx, target, state, ledger }: Session, happening?: Happening): Promise<void> {
  return ctx.store.transaction((tx) => {
    ledger.save(tx);
    tx.put(syncStates, targetId(target), {
      ...state,
      held: ledger.held.size,
      restored: ledger.restored.size,
    });
    if (!happening) return;
    addToHistory(ctx, tx, happening);
    const { direction, commit, message, files } = happening;
    const name = formatRepositoryName(target);
    if (files)
      audit(ctx, tx, { action: `gitops.${direction}ed`, id: name, name, after: { commit, message, files } });
  });
}
