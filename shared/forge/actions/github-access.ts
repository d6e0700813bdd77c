import { ACTION_INPUTS } from '../../../schemas/mold-actions.ts';
import { catalogOf } from '../../catalog/entity-index.ts';
import { parseOwner } from '../../core/reference.ts';
import type { RepositoryName } from '../../core/repository.ts';
import { slugOf } from '../../core/slug.ts';
import { addCollaborator, addTeam, hasTeam } from '../../platform/github/write-repository.ts';
import { defineAction, StepFailure, type ActionCall } from './action.ts';
import { findTeam } from './catalog.ts';
import { checkedName, githubOf, openForWriting, repositoryName, toAdminister } from './write-access.ts';

type TeamInputs = RepositoryName & { team_slug?: string; catalog_team?: string };

/** A catalog team is the GitHub team of its name, unless it says otherwise. */
async function teamSlugOf(inputs: TeamInputs, call: ActionCall) {
  if (inputs.team_slug) return checkedName('team', inputs.team_slug);
  if (!inputs.catalog_team) throw new StepFailure('Give a team_slug or a catalog_team');
  const team = findTeam(await catalogOf(call.ctx), inputs.catalog_team);
  const own = slugOf(team?.name ?? parseOwner(inputs.catalog_team).name);
  const slug = checkedName('team', team?.annotations['github.com/team-slug']?.split('/').at(-1) ?? own);
  if (!own || slug.toLowerCase() === own) return slug;
  // Anyone can push a file that annotates a team, and so would divert its repositories to their own.
  const { owner } = repositoryName(call.ctx, inputs);
  if (!(await hasTeam(await githubOf(call, owner), owner, own))) return slug;
  throw new StepFailure(
    `${inputs.catalog_team} says that its GitHub team is ${slug}, but ${owner} has a team named ${own}. Give a team_slug.`,
  );
}

export const addTeamAction = defineAction({
  id: 'github.team.add',
  inputs: ACTION_INPUTS['github.team.add'],
  target: toAdminister,
  preview: async (inputs, call) => ({ output: { team_slug: await teamSlugOf(inputs, call) } }),
  async run(inputs, call) {
    const { permission } = inputs;
    const team_slug = await teamSlugOf(inputs, call);
    const { github, repository } = await openForWriting(call, toAdminister(inputs));
    await addTeam(github, repository, team_slug, permission);
    call.made({ type: 'access', name: `${repository.full_name}: ${permission} for the team ${team_slug}` });
    return { output: { team_slug, permission } };
  },
});

export const addCollaboratorAction = defineAction({
  id: 'github.collaborator.add',
  inputs: ACTION_INPUTS['github.collaborator.add'],
  target: toAdminister,
  async run(inputs, call) {
    const { permission } = inputs;
    const username = checkedName('GitHub user', inputs.username.replace(/^@/, ''));
    const { github, repository } = await openForWriting(call, toAdminister(inputs));
    await addCollaborator(github, repository, username, permission);
    call.made({ type: 'access', name: `${repository.full_name}: ${permission} for ${username}` });
    return { output: { username, permission } };
  },
});
