import { Type } from '@sinclair/typebox';
import { Hono } from 'hono';
import { Enum, MapOf } from '../../../schemas/common.ts';
import { paginate, parseBody, requireOrg, withPermission, type HubCall, type HubEnv } from '../context.ts';
import { hasPermission, NOT_ACCESSIBLE } from '../credentials.ts';
import { HubError, orThrow } from '../errors.ts';
import {
  toAccountJson,
  toAppJson,
  toInstallationJson,
  toOrgJson,
  toProfileJson,
  toTeamJson,
} from '../json/accounts.ts';
import { toRepoJson } from '../json/repositories.ts';
import { isSameName, toInstallationId, toTimestamp, type HubOrg } from '../state/model.ts';
import { findMember, findUser } from '../state/people.ts';
import type { HubTeam } from '../types.ts';

const tokenRequest = Type.Object({ permissions: Type.Optional(MapOf(Enum(['read', 'write']))) });

const toInstallation = (c: HubCall, org: HubOrg) =>
  toInstallationJson(c.var.hub, org, c.var.credentials.appPermissions);

const requireInstalledOrg = (c: HubCall) =>
  orThrow(
    [...c.var.hub.organizations.values()].find(
      ({ login }) => String(toInstallationId(login)) === c.req.param('id'),
    ),
  );

export const requireTeam = (c: HubCall): HubTeam =>
  orThrow(requireOrg(c).teams.find(({ slug }) => isSameName(slug, c.req.param('team') ?? '')));

function assertUser(c: HubCall): void {
  if (c.var.caller.kind !== 'user') throw new HubError(403, NOT_ACCESSIBLE);
}

export const accountRoutes = new Hono<HubEnv>()
  .get('/rate_limit', (c) => {
    const core = c.var.traffic.rateLimit('core');
    const search = { limit: 30, remaining: 30, used: 0, reset: core.reset };
    return c.json({ resources: { core, graphql: c.var.traffic.rateLimit('graphql'), search }, rate: core });
  })
  .get('/app', (c) => c.json(toAppJson(c.var.hub, c.var.credentials.appPermissions)))
  .get('/app/installations', (c) =>
    c.json(paginate(c, [...c.var.hub.organizations.values()]).map((org) => toInstallation(c, org))),
  )
  .get('/app/installations/:id', (c) => c.json(toInstallation(c, requireInstalledOrg(c))))
  .post('/app/installations/:id/access_tokens', (c) => {
    const { credentials } = c.var;
    const { permissions = credentials.appPermissions } = parseBody(c, tokenRequest);
    if (
      !Object.entries(permissions).every(([name, level]) =>
        hasPermission(credentials.appPermissions, name, level),
      )
    ) {
      throw new HubError(422, 'The permissions requested are not granted to this installation.');
    }
    const { token, expiresAt } = credentials.issueInstallationToken(
      requireInstalledOrg(c).login,
      permissions,
    );
    return c.json(
      { token, expires_at: toTimestamp(expiresAt), permissions, repository_selection: 'all' },
      201,
    );
  })
  .get('/orgs/:org/installation', (c) => c.json(toInstallation(c, requireOrg(c))))
  .get('/repos/:org/:repo/installation', (c) => {
    const repo = orThrow(c.var.hub.findByAnyName(`${c.req.param('org')}/${c.req.param('repo')}`));
    return c.json(toInstallation(c, c.var.hub.ensureOrganization(repo.owner)));
  })
  .get('/installation/repositories', (c) => {
    const { hub, caller } = c.var;
    if (caller.kind !== 'installation') {
      throw new HubError(403, 'You must authenticate with an installation access token.');
    }
    const repos = hub.listRepositories(caller.org);
    const repositories = paginate(c, repos).map((repo) => toRepoJson(hub, hub.refresh(repo)));
    return c.json({ total_count: repos.length, repository_selection: 'all', repositories });
  })
  .get('/user', (c) => {
    assertUser(c);
    return c.json(toProfileJson(c.var.hub, c.var.caller.login));
  })
  .get('/user/orgs', (c) => {
    assertUser(c);
    return c.json(paginate(c, [...c.var.hub.organizations.values()]).map((org) => toOrgJson(c.var.hub, org)));
  })
  .get('/users/:login', (c) => {
    const { hub } = c.var;
    const org = hub.organization(c.req.param('login'));
    const user = org ? undefined : orThrow(findUser(hub, c.req.param('login')));
    return c.json(toProfileJson(hub, orThrow(org ?? user).login, user?.name));
  })
  .get('/orgs/:org', (c) => c.json(toOrgJson(c.var.hub, orThrow(c.var.hub.organization(c.req.param('org'))))))
  .get('/orgs/:org/members', withPermission('members'), (c) =>
    c.json(paginate(c, requireOrg(c).members).map(({ login }) => toAccountJson(c.var.hub, login))),
  )
  .get('/orgs/:org/members/:login', withPermission('members'), (c) => {
    orThrow(findMember(requireOrg(c), c.req.param('login')));
    return c.body(null, 204);
  })
  .get('/orgs/:org/teams', withPermission('members'), (c) => {
    const org = requireOrg(c);
    return c.json(paginate(c, org.teams).map((team) => toTeamJson(c.var.hub, org.login, team)));
  })
  .get('/orgs/:org/teams/:team/members', withPermission('members'), (c) =>
    c.json(paginate(c, requireTeam(c).members ?? []).map((login) => toAccountJson(c.var.hub, login))),
  );
