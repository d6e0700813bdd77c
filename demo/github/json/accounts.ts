import type { Hub } from '../state/hub.ts';
import { APP, installationId, nodeId, stableId, type Organization } from '../state/model.ts';
import type { AppPermissions, Team } from '../types.ts';

const FOUNDED = '2020-01-06T09:00:00Z';

/** `{ events_url: '<base>/events', … }`, for the many links that GitHub puts in an answer. */
export const links = (base: string, names: string): Record<string, string> =>
  Object.fromEntries(names.split(/\s+/).map((name) => [`${name}_url`, `${base}/${name}`]));

export function accountJson(hub: Hub, login: string) {
  const url = `${hub.url}/users/${encodeURIComponent(login)}`;
  const type = hub.organization(login) ? 'Organization' : login === APP.login ? 'Bot' : 'User';
  return {
    login,
    id: stableId(login),
    node_id: nodeId(type.charAt(0), login),
    type,
    site_admin: false,
    gravatar_id: '',
    url,
    html_url: `${hub.url}/${encodeURIComponent(login)}`,
    ...links(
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

export const profileJson = (hub: Hub, login: string, name?: string) => ({
  ...accountJson(hub, login),
  ...PROFILE,
  name: name ?? null,
  company: null,
  blog: '',
  location: null,
  email: null,
  hireable: null,
  bio: null,
});

export function organizationJson(hub: Hub, { login, id }: Organization) {
  const url = `${hub.url}/orgs/${encodeURIComponent(login)}`;
  return {
    ...PROFILE,
    login,
    id,
    node_id: nodeId('O', login),
    name: login,
    type: 'Organization',
    description: null,
    url,
    html_url: `${hub.url}/${encodeURIComponent(login)}`,
    ...links(url, 'repos events hooks issues members public_members avatar'),
    has_organization_projects: false,
    has_repository_projects: false,
    archived_at: null,
  };
}

export function teamJson(hub: Hub, org: string, { slug, name = slug, description }: Team) {
  const url = `${hub.url}/orgs/${org}/teams/${slug}`;
  const id = stableId(`team:${org}/${slug}`);
  return {
    id,
    node_id: nodeId('T', id),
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

export const appJson = (hub: Hub, permissions: AppPermissions) => ({
  id: APP.id,
  client_id: APP.clientId,
  node_id: nodeId('A', APP.id),
  slug: APP.slug,
  name: 'Portico',
  description: null,
  owner: accountJson(hub, APP.login),
  external_url: hub.url,
  html_url: `${hub.url}/apps/${APP.slug}`,
  permissions,
  events: EVENTS,
  created_at: FOUNDED,
  updated_at: FOUNDED,
});

export function installationJson(hub: Hub, org: Organization, permissions: AppPermissions) {
  const id = installationId(org.login);
  return {
    id,
    app_id: APP.id,
    app_slug: APP.slug,
    account: accountJson(hub, org.login),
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
