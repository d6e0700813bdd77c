import type { Context } from '../../../platform/context.ts';
import { loadParts } from '../../../platform/feature.ts';
import type { MoldAction } from '../../action.ts';
import type { MoldStep } from '../../mold.ts';
import { catalogAction, registerEntityAction } from './catalog.ts';
import { addCollaboratorAction, addTeamAction } from './github-access.ts';
import { applyTemplateAction, createFileAction, pullRequestAction } from './github-files.ts';
import { createRepositoryAction, setTopicsAction, updateRepositoryAction } from './github-repository.ts';
import { httpAction } from './http.ts';
import { logAction } from './log.ts';

const GITHUB_ACTIONS = [
  createRepositoryAction,
  updateRepositoryAction,
  setTopicsAction,
  createFileAction,
  applyTemplateAction,
  pullRequestAction,
  addTeamAction,
  addCollaboratorAction,
];
/** An entity is shown to everyone and copied into the audit log, so it gets no secret. */
const ACTIONS = [
  ...GITHUB_ACTIONS.map((action) => ({ ...action, receivesSecrets: true })),
  registerEntityAction,
];
const ADAPTERS = [httpAction, catalogAction, logAction];

declare module '../../../platform/feature.ts' {
  interface FeatureParts {
    loadMoldActions: (ctx: Context, fresh: boolean) => Promise<MoldAction[]>;
  }
}

export type ActionRegistry = (step: Pick<MoldStep, 'format' | 'uses'>) => MoldAction | undefined;

/**
 * Finds what a step uses. A plugin can add actions, and cannot replace a built-in one. A run needs a `fresh` view of
 * the plugins: it fails for good without its action, which another instance may have switched on a moment ago.
 */
export async function loadRegistry(ctx: Context, { fresh = false } = {}): Promise<ActionRegistry> {
  const loaders = await loadParts(ctx.features, 'loadMoldActions');
  const actions = [ACTIONS, ...(await Promise.all(loaders.map((load) => load(ctx, fresh))))].flat();
  return ({ format, uses }) => (format === 'action' ? actions : ADAPTERS).find(({ id }) => id === uses);
}
