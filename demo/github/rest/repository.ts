import { Type, type Static } from '@sinclair/typebox';
import { Hono, type MiddlewareHandler } from 'hono';
import { Enum, Nullable } from '../../../schemas/common.ts';
import { isRead, paginate, parseBody, withPermission, type HubEnv } from '../context.ts';
import { canSee } from '../credentials.ts';
import { HubError, orThrow } from '../errors.ts';
import { toAccountJson, toTeamJson } from '../json/accounts.ts';
import { toRepoJson } from '../json/repositories.ts';
import { countLanguageBytes } from '../state/language.ts';
import { isSameName, PERMISSIONS, toFullName, type HubOrg } from '../state/model.ts';
import { findPermission, findUser } from '../state/people.ts';
import {
  archiveRepository,
  deleteRepository,
  editRepository,
  renameRepository,
} from '../state/repositories.ts';
import type { HubRepoSettings } from '../types.ts';
import { assertSettled } from './lag.ts';

export const propertyValue = Type.Union([Type.String(), Type.Array(Type.String())]);

export const settingsBody = Type.Partial(
  Type.Object({
    description: Nullable(Type.String({ maxLength: 350 })),
    homepage: Nullable(Type.String()),
    private: Type.Boolean(),
    visibility: Enum(['public', 'private', 'internal']),
    is_template: Type.Boolean(),
  }),
);

export const toSettings = (body: Static<typeof settingsBody>): HubRepoSettings => ({
  description: body.description,
  homepage: body.homepage,
  template: body.is_template,
  visibility:
    body.visibility ?? (body.private === undefined ? undefined : body.private ? 'private' : 'public'),
});

const updateBody = Type.Partial(
  Type.Object({
    ...settingsBody.properties,
    name: Type.String(),
    default_branch: Type.String(),
    archived: Type.Boolean(),
  }),
);
const topicsBody = Type.Object({
  names: Type.Array(Type.String({ pattern: /^[a-z0-9][a-z0-9-]{0,49}$/.source }), { maxItems: 20 }),
});
const propertiesBody = Type.Object({
  properties: Type.Array(Type.Object({ property_name: Type.String(), value: Nullable(propertyValue) })),
});

const ARCHIVED = 'Repository was archived so is read-only.';
const ROLE_NAMES = { pull: 'read', triage: 'triage', push: 'write', maintain: 'maintain', admin: 'admin' };
const BASE_ROLES = { pull: 'read', triage: 'read', push: 'write', maintain: 'write', admin: 'admin' };

export function assertPropertiesDefined(org: HubOrg | undefined, names: string[]): void {
  const unknown = names.find((name) => org?.properties && !org.properties[name]);
  if (unknown) throw new HubError(422, `Unexpected property '${unknown}'`);
}

/** Finds the repository that the path names, redirects from a former name and guards an archived one. */
export const loadRepository: MiddlewareHandler<HubEnv> = async (c, next) => {
  const { hub, caller } = c.var;
  const id = c.req.param('repository');
  const name = `${c.req.param('owner')}/${c.req.param('repo')}`;
  const candidate = id === undefined ? hub.findByAnyName(name) : hub.findById(Number(id));
  const repo = orThrow(candidate && canSee(caller, candidate.owner) ? candidate : undefined);
  if (id === undefined && !isSameName(name, toFullName(repo))) {
    const url = c.req.url.replace(/\/repos\/[^/]+\/[^/?]+/, `/repositories/${repo.id}`);
    return c.json({ message: 'Moved Permanently', url }, isRead(c) ? 301 : 307, { location: url });
  }
  const isAboutItself = /^\/(repos\/[^/]+|repositories)\/[^/]+$/.test(c.req.path);
  if (repo.archived && !isRead(c) && !isAboutItself) throw new HubError(403, ARCHIVED);
  c.set('repo', repo);
  assertSettled(c);
  await next();
  if (!isRead(c)) hub.markChanged(repo);
};

export const repositoryRoutes = new Hono<HubEnv>()
  .get('/', (c) => c.json(toRepoJson(c.var.hub, c.var.repo)))
  .patch('/', withPermission('administration'), (c) => {
    const { hub, repo } = c.var;
    const { name, archived, ...body } = parseBody(c, updateBody);
    if (repo.archived && archived !== false) throw new HubError(403, ARCHIVED);
    if (name !== undefined && name !== repo.name) renameRepository(hub, repo, name);
    if (Object.keys(body).length)
      editRepository(hub, repo, { ...toSettings(body), defaultBranch: body.default_branch });
    if (archived !== undefined && archived !== repo.archived) archiveRepository(hub, repo, archived);
    return c.json(toRepoJson(hub, repo));
  })
  .delete('/', withPermission('administration'), (c) => {
    deleteRepository(c.var.hub, c.var.repo);
    return c.body(null, 204);
  })
  .get('/languages', (c) => c.json(Object.fromEntries(countLanguageBytes(c.var.repo))))
  .get('/topics', (c) => c.json({ names: c.var.repo.topics }))
  .put('/topics', withPermission('administration'), (c) => {
    editRepository(c.var.hub, c.var.repo, { topics: [...new Set(parseBody(c, topicsBody).names)] });
    return c.json({ names: c.var.repo.topics });
  })
  .get('/properties/values', (c) =>
    c.json(Object.entries(c.var.repo.properties).map(([property_name, value]) => ({ property_name, value }))),
  )
  .patch('/properties/values', withPermission('repository_custom_properties'), (c) => {
    const { properties } = c.var.repo;
    const given = parseBody(c, propertiesBody).properties;
    assertPropertiesDefined(
      c.var.hub.organization(c.var.repo.owner),
      given.map(({ property_name }) => property_name),
    );
    for (const { property_name, value } of given) {
      if (value === null) delete properties[property_name];
      else properties[property_name] = value;
    }
    return c.body(null, 204);
  })
  .get('/teams', (c) => {
    const { hub, repo } = c.var;
    return c.json(
      paginate(c, Object.entries(repo.teams)).map(([slug, permission]) => {
        const team = hub.organization(repo.owner)?.teams.find((candidate) => candidate.slug === slug);
        return { ...toTeamJson(hub, repo.owner, team ?? { slug }), permission };
      }),
    );
  })
  .put('/collaborators/:login', withPermission('administration'), (c) => {
    const { login } = orThrow(findUser(c.var.hub, c.req.param('login')));
    const { permission } = parseBody(c, Type.Object({ permission: Enum(PERMISSIONS, { default: 'push' }) }));
    c.var.repo.collaborators[login.toLowerCase()] = permission;
    return c.body(null, 204);
  })
  .get('/collaborators/:login/permission', (c) => {
    const { hub, repo } = c.var;
    const { login } = orThrow(findUser(hub, c.req.param('login')), `${c.req.param('login')} is not a user`);
    const held = findPermission(hub, repo, login);
    const role_name = held ? ROLE_NAMES[held] : 'none';
    const rank = held ? PERMISSIONS.indexOf(held) : -1;
    const permissions = Object.fromEntries(PERMISSIONS.map((permission, at) => [permission, at <= rank]));
    return c.json({
      permission: held ? BASE_ROLES[held] : 'none',
      role_name,
      user: { ...toAccountJson(hub, login), role_name, permissions },
    });
  });
