import { Type } from '@sinclair/typebox';
import { Hono } from 'hono';
import { Enum, MapOf } from '../../../schemas/common.ts';
import { bodyOf, needs, organizationOf, pageOf, type Call, type Env } from '../context.ts';
import { found } from '../errors.ts';
import { repositoryJson } from '../json/repositories.ts';
import { commitChanges, storeFiles } from '../state/branches.ts';
import { PERMISSIONS, signatureOf, type Repository } from '../state/model.ts';
import { createRepository, orderedRepositories } from '../state/repositories.ts';
import { teamOf } from './accounts.ts';
import { propertyValue, settingsBody, settingsFrom } from './repository.ts';

const newRepository = Type.Object({
  ...settingsBody.properties,
  name: Type.String(),
  auto_init: Type.Optional(Type.Boolean()),
  license_template: Type.Optional(Type.String()),
  gitignore_template: Type.Optional(Type.String()),
  custom_properties: Type.Optional(MapOf(propertyValue)),
});

const ORDERS = ['created', 'updated', 'pushed', 'full_name'] as const;

const TYPE_FILTERS: Record<string, (repo: Repository) => boolean> = {
  public: (repo) => repo.visibility === 'public',
  private: (repo) => repo.visibility !== 'public',
  forks: (repo) => repo.fork,
  sources: (repo) => !repo.fork,
};

const TEAM_REPOSITORY = '/orgs/:org/teams/:team/repos/:owner/:repo';

function teamRepository(c: Call): Repository {
  const repo = c.var.hub.named(`${c.req.param('owner')}/${c.req.param('repo')}`);
  return found(repo?.owner === organizationOf(c).login ? repo : undefined);
}

export const organizationRepositoryRoutes = new Hono<Env>()
  .get('/orgs/:org/repos', (c) => {
    const { hub } = c.var;
    const sort = ORDERS.find((order) => order === c.req.query('sort')) ?? 'created';
    const direction = c.req.query('direction') ?? (sort === 'full_name' ? 'asc' : 'desc');
    const repos = orderedRepositories(hub, organizationOf(c).login, sort, direction === 'desc');
    const filter = TYPE_FILTERS[c.req.query('type') ?? 'all'];
    const listed = filter ? repos.filter((repo) => filter(hub.fresh(repo))) : repos;
    return c.json(pageOf(c, listed).map((repo) => repositoryJson(hub, hub.fresh(repo))));
  })
  .post('/orgs/:org/repos', needs('administration'), (c) => {
    const { hub, caller } = c.var;
    const body = bodyOf(c, newRepository);
    const settings = settingsFrom(body);
    const { repo } = createRepository(hub, organizationOf(c).login, body.name, {
      ...settings,
      visibility: settings.visibility ?? 'public',
      license: body.license_template?.toLowerCase(),
      properties: body.custom_properties,
    });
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
        author: signatureOf(caller.login),
      });
    }
    return c.json(repositoryJson(hub, repo), 201);
  })
  .get(TEAM_REPOSITORY, needs('members'), (c) => {
    found(teamRepository(c).teams[teamOf(c).slug]);
    return c.body(null, 204);
  })
  .put(TEAM_REPOSITORY, needs('administration'), (c) => {
    const repo = teamRepository(c);
    repo.teams[teamOf(c).slug] = bodyOf(
      c,
      Type.Object({ permission: Enum(PERMISSIONS, { default: 'pull' }) }),
    ).permission;
    c.var.hub.changed(repo);
    return c.body(null, 204);
  });
