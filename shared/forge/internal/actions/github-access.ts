import { ACTION_INPUTS } from '../../../../schemas/mold-actions.ts';
import { loadCatalog } from '../../../catalog/entity-index.ts';
import { parseOwner } from '../../../core/reference.ts';
import type { RepositoryName } from '../../../core/repository.ts';
import { toSlug } from '../../../core/slug.ts';
import { addCollaborator, addTeam, hasTeam } from '../../../platform/github/write-repository.ts';
import { defineAction, StepError, type ActionCall } from '../../action.ts';
import {
  connectForStep,
  openForWriting,
  parseTargetName,
  requireName,
  toAdminTarget,
} from '../../write-access.ts';
import { findTeam } from './catalog.ts';

type TeamInputs = RepositoryName & { team_slug?: string; catalog_team?: string };

/** A catalog team is the GitHub team of its name, unless it says otherwise. */
async function resolveTeamSlug(inputs: TeamInputs, call: ActionCall) {
  if (inputs.team_slug) return requireName('team', inputs.team_slug);
  if (!inputs.catalog_team) throw new StepError('Give a team_slug or a catalog_team');
  const team = findTeam(await loadCatalog(call.ctx), inputs.catalog_team);
  const own = toSlug(team?.name ?? parseOwner(inputs.catalog_team).name);
  const slug = requireName('team', team?.annotations['github.com/team-slug']?.split('/').at(-1) ?? own);
  if (!own || slug.toLowerCase() === own) return slug;
  // Anyone can push a file that annotates a team, and so would divert its repositories to their own.
  const { owner } = parseTargetName(call.ctx, inputs);
  if (!(await hasTeam(await connectForStep(call, owner), owner, own))) return slug;
  throw new StepError(
    `${inputs.catalog_team} says that its GitHub team is ${slug}, but ${owner} has a team named ${own}. Give a team_slug.`,
  );
}

export const addTeamAction = defineAction({
  id: 'github.team.add',
  inputs: ACTION_INPUTS['github.team.add'],
  target: toAdminTarget,
  preview: async (inputs, call) => ({ output: { team_slug: await resolveTeamSlug(inputs, call) } }),
  async run(inputs, call) {
    const { permission } = inputs;
    const team_slug = await resolveTeamSlug(inputs, call);
    const { github, repository } = await openForWriting(call, toAdminTarget(inputs));
    await addTeam(github, repository, team_slug, permission);
    call.addResource({
      type: 'access',
      name: `${repository.full_name}: ${permission} for the team ${team_slug}`,
    });
    return { output: { team_slug, permission } };
  },
});

export const addCollaboratorAction = defineAction({
  id: 'github.collaborator.add',
  inputs: ACTION_INPUTS['github.collaborator.add'],
  target: toAdminTarget,
  async run(inputs, call) {
    const { permission } = inputs;
    const username = requireName('GitHub user', inputs.username.replace(/^@/, ''));
    const { github, repository } = await openForWriting(call, toAdminTarget(inputs));
    await addCollaborator(github, repository, username, permission);
    call.addResource({ type: 'access', name: `${repository.full_name}: ${permission} for ${username}` });
    return { output: { username, permission } };
  },
});
