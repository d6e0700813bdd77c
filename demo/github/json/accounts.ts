import type { Hub } from '../state/hub.ts';
import { APP, toInstallationId, toNodeId, toStableId, type HubOrg } from '../state/model.ts';
import type { AppPermissions, HubTeam } from '../types.ts';

const FOUNDED = '2020-01-06T09:00:00Z';

/** `{ events_url: '<base>/events', … }`, for the many links that GitHub puts in an answer. */
export const toLinks = (base: string, names: string): Record<string, string> =>
  Object.fromEntries(names.split(/\s+/).map((name) => [`${name}_url`, `${base}/${name}`]));

export function toAccountJson(hub: Hub, login: string) {
  const url = `${hub.url}/users/${encodeURIComponent(login)}`;
  const type = hub.organization(login) ? 'Organization' : login === APP.login ? 'Bot' : 'User';
  return {
    login,
    id: toStableId(login),
    node_id: toNodeId(type.charAt(0), login),
    type,
    site_admin: false,
    gravatar_id: '',
    url,
    html_url: `${hub.url}/${encodeURIComponent(login)}`,
    ...toLinks(
      url,
      'avatar followers following gists starred subscriptions organizations repos events received_events',
    ),
  };
}

const PROFILE = {
  public_repos: 0,
  public_gists: 0,
  followers: 0,
  following: 0,
  created_at: FOUNDED,
  updated_at: FOUNDED,
};

export const toProfileJson = (hub: Hub, login: string, name?: string) => ({
  ...toAccountJson(hub, login),
  ...PROFILE,
  name: name ?? null,
  company: null,
  blog: '',
  location: null,
  email: null,
  hireable: null,
  bio: null,
});

export function toOrgJson(hub: Hub, { login, id }: HubOrg) {
  const url = `${hub.url}/orgs/${encodeURIComponent(login)}`;
  return {
    ...PROFILE,
    login,
    id,
    node_id: toNodeId('O', login),
    name: login,
    type: 'Organization',
    description: null,
    url,
    html_url: `${hub.url}/${encodeURIComponent(login)}`,
    ...toLinks(url, 'repos events hooks issues members public_members avatar'),
    has_organization_projects: false,
    has_repository_projects: false,
    archived_at: null,
  };
}

export function toTeamJson(hub: Hub, org: string, { slug, name = slug, description }: HubTeam) {
  const url = `${hub.url}/orgs/${org}/teams/${slug}`;
  const id = toStableId(`team:${org}/${slug}`);
  return {
    id,
    node_id: toNodeId('T', id),
    slug,
    name,
    description: description ?? null,
    type: 'organization',
    privacy: 'closed',
    permission: 'pull',
    parent: null,
    url,
    html_url: url,
    members_url: `${url}/members{/member}`,
    repositories_url: `${url}/repos`,
  };
}

const EVENTS = ['push', 'repository', 'pull_request'];

export const toAppJson = (hub: Hub, permissions: AppPermissions) => ({
  id: APP.id,
  client_id: APP.clientId,
  node_id: toNodeId('A', APP.id),
  slug: APP.slug,
  name: 'Portico',
  description: null,
  owner: toAccountJson(hub, APP.login),
  external_url: hub.url,
  html_url: `${hub.url}/apps/${APP.slug}`,
  permissions,
  events: EVENTS,
  created_at: FOUNDED,
  updated_at: FOUNDED,
});

export function toInstallationJson(hub: Hub, org: HubOrg, permissions: AppPermissions) {
  const id = toInstallationId(org.login);
  return {
    id,
    app_id: APP.id,
    app_slug: APP.slug,
    account: toAccountJson(hub, org.login),
    target_id: org.id,
    target_type: 'Organization',
    repository_selection: 'all',
    access_tokens_url: `${hub.url}/app/installations/${id}/access_tokens`,
    repositories_url: `${hub.url}/installation/repositories`,
    html_url: `${hub.url}/organizations/${org.login}/settings/installations/${id}`,
    permissions,
    events: EVENTS,
    single_file_name: null,
    suspended_by: null,
    suspended_at: null,
    created_at: FOUNDED,
    updated_at: FOUNDED,
  };
}
