import type { Context } from '../../platform/context.ts';
import { loadParts } from '../../platform/feature.ts';
import type { Step } from '../mold.ts';
import type { Action } from './action.ts';
import { queryCatalog, registerEntity } from './catalog.ts';
import { addCollaboratorAction, addTeamAction } from './github-access.ts';
import { applyTemplate, createFile, createPullRequest } from './github-files.ts';
import { createRepositoryAction, setTopicsAction, updateRepositoryAction } from './github-repository.ts';
import { http } from './http.ts';
import { log } from './log.ts';

const GITHUB_ACTIONS = [
  createRepositoryAction,
  updateRepositoryAction,
  setTopicsAction,
  createFile,
  applyTemplate,
  createPullRequest,
  addTeamAction,
  addCollaboratorAction,
];
/** An entity is shown to everyone and copied into the audit log, so it gets no secret. */
const ACTIONS = [...GITHUB_ACTIONS.map((action) => ({ ...action, receivesSecrets: true })), registerEntity];
const ADAPTERS = [http, queryCatalog, log];

declare module '../../platform/feature.ts' {
  interface FeatureParts {
    loadMoldActions: (ctx: Context, fresh: boolean) => Promise<Action[]>;
  }
}

export type Registry = (step: Pick<Step, 'format' | 'uses'>) => Action | undefined;

/**
 * Finds what a step uses. A plugin can add actions, and cannot replace a built-in one. A run needs a `fresh` view of
 * the plugins: it fails for good without its action, which another instance may have switched on a moment ago.
 */
export async function registryOf(ctx: Context, { fresh = false } = {}): Promise<Registry> {
  const loaders = await loadParts(ctx.features, 'loadMoldActions');
  const actions = [ACTIONS, ...(await Promise.all(loaders.map((load) => load(ctx, fresh))))].flat();
  return ({ format, uses }) => (format === 'action' ? actions : ADAPTERS).find(({ id }) => id === uses);
}
