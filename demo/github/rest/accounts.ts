import { Type } from '@sinclair/typebox';
import { Hono } from 'hono';
import { Enum, MapOf } from '../../../schemas/common.ts';
import { bodyOf, needs, organizationOf, pageOf, type Call, type Env } from '../context.ts';
import { grants, NOT_ACCESSIBLE } from '../credentials.ts';
import { found, GitHubError } from '../errors.ts';
import {
  accountJson,
  appJson,
  installationJson,
  organizationJson,
  profileJson,
  teamJson,
} from '../json/accounts.ts';
import { repositoryJson } from '../json/repositories.ts';
import { installationId, sameName, timestamp, type Organization } from '../state/model.ts';
import { findUser, memberOf } from '../state/people.ts';
import type { Team } from '../types.ts';

const tokenRequest = Type.Object({ permissions: Type.Optional(MapOf(Enum(['read', 'write']))) });

const installation = (c: Call, org: Organization) =>
  installationJson(c.var.hub, org, c.var.credentials.appPermissions);

const installedIn = (c: Call) =>
  found(
    [...c.var.hub.organizations.values()].find(
      ({ login }) => String(installationId(login)) === c.req.param('id'),
    ),
  );

export const teamOf = (c: Call): Team =>
  found(organizationOf(c).teams.find(({ slug }) => sameName(slug, c.req.param('team') ?? '')));

function userOnly(c: Call): void {
  if (c.var.caller.kind !== 'user') throw new GitHubError(403, NOT_ACCESSIBLE);
}

export const accountRoutes = new Hono<Env>()
  .get('/rate_limit', (c) => {
    const core = c.var.traffic.rateLimit('core');
    const search = { limit: 30, remaining: 30, used: 0, reset: core.reset };
    return c.json({ resources: { core, graphql: c.var.traffic.rateLimit('graphql'), search }, rate: core });
  })
  .get('/app', (c) => c.json(appJson(c.var.hub, c.var.credentials.appPermissions)))
  .get('/app/installations', (c) =>
    c.json(pageOf(c, [...c.var.hub.organizations.values()]).map((org) => installation(c, org))),
  )
  .get('/app/installations/:id', (c) => c.json(installation(c, installedIn(c))))
  .post('/app/installations/:id/access_tokens', (c) => {
    const { credentials } = c.var;
    const { permissions = credentials.appPermissions } = bodyOf(c, tokenRequest);
    if (
      !Object.entries(permissions).every(([name, level]) => grants(credentials.appPermissions, name, level))
    ) {
      throw new GitHubError(422, 'The permissions requested are not granted to this installation.');
    }
    const { token, expiresAt } = credentials.issueInstallationToken(installedIn(c).login, permissions);
    return c.json({ token, expires_at: timestamp(expiresAt), permissions, repository_selection: 'all' }, 201);
  })
  .get('/orgs/:org/installation', (c) => c.json(installation(c, organizationOf(c))))
  .get('/repos/:org/:repo/installation', (c) => {
    const repo = found(c.var.hub.everNamed(`${c.req.param('org')}/${c.req.param('repo')}`));
    return c.json(installation(c, c.var.hub.ensureOrganization(repo.owner)));
  })
  .get('/installation/repositories', (c) => {
    const { hub, caller } = c.var;
    if (caller.kind !== 'installation') {
      throw new GitHubError(403, 'You must authenticate with an installation access token.');
    }
    const repos = hub.repositoriesOf(caller.org);
    const repositories = pageOf(c, repos).map((repo) => repositoryJson(hub, hub.fresh(repo)));
    return c.json({ total_count: repos.length, repository_selection: 'all', repositories });
  })
  .get('/user', (c) => {
    userOnly(c);
    return c.json(profileJson(c.var.hub, c.var.caller.login));
  })
  .get('/user/orgs', (c) => {
    userOnly(c);
    return c.json(
      pageOf(c, [...c.var.hub.organizations.values()]).map((org) => organizationJson(c.var.hub, org)),
    );
  })
  .get('/users/:login', (c) => {
    const { hub } = c.var;
    const org = hub.organization(c.req.param('login'));
    const user = org ? undefined : found(findUser(hub, c.req.param('login')));
    return c.json(profileJson(hub, found(org ?? user).login, user?.name));
  })
  .get('/orgs/:org', (c) =>
    c.json(organizationJson(c.var.hub, found(c.var.hub.organization(c.req.param('org'))))),
  )
  .get('/orgs/:org/members', needs('members'), (c) =>
    c.json(pageOf(c, organizationOf(c).members).map(({ login }) => accountJson(c.var.hub, login))),
  )
  .get('/orgs/:org/members/:login', needs('members'), (c) => {
    found(memberOf(organizationOf(c), c.req.param('login')));
    return c.body(null, 204);
  })
  .get('/orgs/:org/teams', needs('members'), (c) => {
    const org = organizationOf(c);
    return c.json(pageOf(c, org.teams).map((team) => teamJson(c.var.hub, org.login, team)));
  })
  .get('/orgs/:org/teams/:team/members', needs('members'), (c) =>
    c.json(pageOf(c, teamOf(c).members ?? []).map((login) => accountJson(c.var.hub, login))),
  );
