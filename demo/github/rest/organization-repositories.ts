import { Type } from '@sinclair/typebox';
import { Hono } from 'hono';
import { Enum, MapOf } from '../../../schemas/common.ts';
import {
  paginate,
  parseBody,
  requireOrg,
  requirePermission,
  withPermission,
  type HubCall,
  type HubEnv,
} from '../context.ts';
import { HubError, orThrow } from '../errors.ts';
import { toRepoJson } from '../json/repositories.ts';
import { commitChanges, storeFiles } from '../state/branches.ts';
import { PERMISSIONS, toSignature, type HubRepo } from '../state/model.ts';
import { createRepository, listSortedRepos } from '../state/repositories.ts';
import { requireTeam } from './accounts.ts';
import { assertPropertiesDefined, propertyValue, settingsBody, toSettings } from './repository.ts';

const newRepository = Type.Object({
  ...settingsBody.properties,
  name: Type.String(),
  auto_init: Type.Optional(Type.Boolean()),
  license_template: Type.Optional(Type.String()),
  gitignore_template: Type.Optional(Type.String()),
  custom_properties: Type.Optional(MapOf(propertyValue)),
});

const ORDERS = ['created', 'updated', 'pushed', 'full_name'] as const;

const TYPE_FILTERS: Record<string, (repo: HubRepo) => boolean> = {
  public: (repo) => repo.visibility === 'public',
  private: (repo) => repo.visibility !== 'public',
  forks: (repo) => repo.fork,
  sources: (repo) => !repo.fork,
};

const TEAM_REPOSITORY = '/orgs/:org/teams/:team/repos/:owner/:repo';

function requireOrgRepo(c: HubCall): HubRepo {
  const repo = c.var.hub.findByName(`${c.req.param('owner')}/${c.req.param('repo')}`);
  return orThrow(repo?.owner === requireOrg(c).login ? repo : undefined);
}

function assertInitialProperties(c: HubCall, names: string[]): void {
  const org = requireOrg(c);
  if (names.length > 0) requirePermission(c, 'repository_custom_properties');
  assertPropertiesDefined(org, names);
  for (const [name, need] of Object.entries(org.properties ?? {})) {
    if (need === 'required' && !names.includes(name))
      throw new HubError(422, `Property '${name}' is required`);
  }
}

export const organizationRepositoryRoutes = new Hono<HubEnv>()
  .get('/orgs/:org/repos', (c) => {
    const { hub } = c.var;
    const sort = ORDERS.find((order) => order === c.req.query('sort')) ?? 'created';
    const direction = c.req.query('direction') ?? (sort === 'full_name' ? 'asc' : 'desc');
    const repos = listSortedRepos(hub, requireOrg(c).login, sort, direction === 'desc');
    const filter = TYPE_FILTERS[c.req.query('type') ?? 'all'];
    const listed = filter ? repos.filter((repo) => filter(hub.refresh(repo))) : repos;
    return c.json(paginate(c, listed).map((repo) => toRepoJson(hub, hub.refresh(repo))));
  })
  .post('/orgs/:org/repos', withPermission('administration'), (c) => {
    const { hub, caller } = c.var;
    const body = parseBody(c, newRepository);
    const settings = toSettings(body);
    assertInitialProperties(c, Object.keys(body.custom_properties ?? {}));
    const { repo } = createRepository(hub, requireOrg(c).login, body.name, {
      ...settings,
      visibility: settings.visibility ?? 'public',
      license: body.license_template?.toLowerCase(),
      properties: body.custom_properties,
    });
    c.var.traffic.startSettling(repo.id);
    const files = {
      ...(body.auto_init && {
        'README.md': `# ${repo.name}\n${repo.description ? `${repo.description}\n` : ''}`,
      }),
      ...(body.license_template && { LICENSE: `${body.license_template} license\n` }),
      ...(body.gitignore_template && { '.gitignore': `# ${body.gitignore_template}\n` }),
    };
    if (Object.keys(files).length) {
      commitChanges(hub, repo, storeFiles(repo, files), {
        message: 'Initial commit',
        author: toSignature(caller.login),
      });
    }
    return c.json(toRepoJson(hub, repo), 201);
  })
  .get(TEAM_REPOSITORY, withPermission('members'), (c) => {
    orThrow(requireOrgRepo(c).teams[requireTeam(c).slug]);
    return c.body(null, 204);
  })
  .put(TEAM_REPOSITORY, withPermission('administration'), (c) => {
    const repo = requireOrgRepo(c);
    repo.teams[requireTeam(c).slug] = parseBody(
      c,
      Type.Object({ permission: Enum(PERMISSIONS, { default: 'pull' }) }),
    ).permission;
    c.var.hub.markChanged(repo);
    return c.body(null, 204);
  });
