import type { HubServices } from '../context.ts';
import { canSee, isAllowed, NOT_ACCESSIBLE, type HubCaller } from '../credentials.ts';
import { toWebUrl } from '../json/repositories.ts';
import { getPrimaryLanguage } from '../state/language.ts';
import { toFullName, toNodeId, toStableId, toTimestamp, type HubOrg, type HubRepo } from '../state/model.ts';
import { findUser } from '../state/people.ts';
import { listSortedRepos, toSortKey } from '../state/repositories.ts';
import type { HubMember, SamlIdentity } from '../types.ts';
import { toConnection, typedError, type PageArguments } from './connection.ts';
import { resolveObject, toObjectNode, toRefNode } from './git-objects.ts';

type Viewer = HubServices & { caller: HubCaller };

const ORDERS = {
  CREATED_AT: 'created',
  UPDATED_AT: 'updated',
  PUSHED_AT: 'pushed',
  NAME: 'full_name',
} as const;
const MOST_NODE_IDS = 100;

interface RepositoryArguments extends PageArguments {
  orderBy?: { field: keyof typeof ORDERS; direction: string } | null;
  isArchived?: boolean | null;
  isFork?: boolean | null;
  privacy?: string | null;
}

const notFound = (what: string) => typedError('NOT_FOUND', `Could not resolve to ${what}.`);

function withAccess<T>({ caller }: Viewer, permission: string, read: () => T): T {
  if (!isAllowed(caller, permission, 'read')) throw typedError('FORBIDDEN', NOT_ACCESSIBLE);
  return read();
}

function toRepositoryNode(viewer: Viewer, repo: HubRepo): object {
  const { hub } = viewer;
  hub.refresh(repo);
  return {
    __typename: 'Repository',
    id: toNodeId('R', repo.id),
    databaseId: repo.id,
    name: repo.name,
    nameWithOwner: toFullName(repo),
    owner: () => toOrganizationNode(viewer, hub.ensureOrganization(repo.owner)),
    url: toWebUrl(hub, repo),
    homepageUrl: repo.homepage,
    description: repo.description,
    isArchived: repo.archived,
    isDisabled: false,
    isEmpty: repo.refs.size === 0,
    isFork: repo.fork,
    isPrivate: repo.visibility !== 'public',
    isTemplate: repo.template,
    visibility: repo.visibility.toUpperCase(),
    createdAt: repo.createdAt,
    updatedAt: repo.updatedAt,
    pushedAt: repo.pushedAt,
    primaryLanguage: () => {
      const name = getPrimaryLanguage(repo);
      return name ? { name } : null;
    },
    licenseInfo: repo.license && {
      key: repo.license,
      name: repo.license,
      spdxId: repo.license.toUpperCase(),
    },
    repositoryTopics: (page: PageArguments) =>
      toConnection(repo.topics, page, { node: (name) => ({ topic: { name } }) }),
    defaultBranchRef: () =>
      withAccess(viewer, 'contents', () => toRefNode(repo, `heads/${repo.defaultBranch}`)),
    ref: ({ qualifiedName }: { qualifiedName: string }) =>
      withAccess(viewer, 'contents', () => toRefNode(repo, qualifiedName)),
    object: ({ expression, oid }: { expression?: string; oid?: string }) =>
      withAccess(viewer, 'contents', () =>
        oid ? toObjectNode(repo, oid) : resolveObject(repo, expression ?? ''),
      ),
    ...(repo.brokenField && {
      [repo.brokenField.name]: typedError(repo.brokenField.type, 'This field is unavailable.'),
    }),
  };
}

function resolveRepository(viewer: Viewer, name: string, followRenames: boolean): object {
  const repo = followRenames ? viewer.hub.findByAnyName(name) : viewer.hub.findByName(name);
  if (!repo || !canSee(viewer.caller, repo.owner)) throw notFound(`a Repository with the name '${name}'`);
  return toRepositoryNode(viewer, repo);
}

const toAccount = ({ hub }: Viewer, __typename: string, login: string) => ({
  __typename,
  id: toNodeId(__typename.charAt(0), login),
  databaseId: toStableId(login),
  login,
  url: `${hub.url}/${login}`,
  avatarUrl: `${hub.url}/users/${login}/avatar`,
});

const memberIndexes = new WeakMap<HubMember[], Map<string, HubMember>>();

/** Indexed, since a page of identities looks up a hundred people among tens of thousands. */
function findMember(org: HubOrg | undefined, login: string): HubMember | undefined {
  if (!org) return undefined;
  const index =
    memberIndexes.get(org.members) ?? new Map(org.members.map((member) => [member.login, member]));
  memberIndexes.set(org.members, index);
  return index.get(login);
}

const toUserNode = (viewer: Viewer, login: string) => ({
  ...toAccount(viewer, 'User', login),
  name: () => [...viewer.hub.organizations.values()].map((org) => findMember(org, login)?.name).find(Boolean),
  email: '',
  organizationVerifiedDomainEmails: (org: { login: string }) =>
    findMember(viewer.hub.organization(org.login), login)?.verifiedEmails ?? [],
});

function toIdentityNode(viewer: Viewer, { nameId, login, emails = [], scimUsername }: SamlIdentity) {
  const addresses = emails.map((value, at) => ({ value, primary: at === 0 }));
  return {
    guid: toNodeId('EI', nameId),
    user: login === null ? null : toUserNode(viewer, login),
    samlIdentity: { nameId, username: nameId, emails: addresses },
    scimIdentity: scimUsername ? { username: scimUsername, emails: addresses } : null,
  };
}

const toIdentityProvider = (viewer: Viewer, identities: SamlIdentity[] | null) =>
  identities && {
    externalIdentities: (page: PageArguments & { membersOnly?: boolean }) =>
      toConnection(page.membersOnly ? identities.filter(({ login }) => login) : identities, page, {
        node: (identity) => toIdentityNode(viewer, identity),
      }),
  };

function toOrganizationProvider(viewer: Viewer, { identities }: HubOrg) {
  const isSuperseded = [...viewer.hub.enterprises.values()].some(
    (each) => each.protocol === 'saml' && each.identities,
  );
  return identities && isSuperseded
    ? typedError(
        'FORBIDDEN',
        "The Organization's SAML identity provider is disabled when an Enterprise SAML identity provider is available.",
      )
    : toIdentityProvider(viewer, identities);
}

function listRepositories(viewer: Viewer, org: HubOrg, options: RepositoryArguments) {
  const { hub, caller } = viewer;
  const { orderBy, isArchived, isFork, privacy } = options;
  const [field, descending] = [ORDERS[orderBy?.field ?? 'NAME'], orderBy?.direction === 'DESC'];
  const all = listSortedRepos(hub, org.login, field, descending);
  const repos = all.filter(
    (repo) =>
      canSee(caller, org.login) &&
      (isArchived == null || hub.refresh(repo).archived === isArchived) &&
      (isFork == null || hub.refresh(repo).fork === isFork) &&
      (privacy == null || (hub.refresh(repo).visibility === 'public') === (privacy === 'PUBLIC')),
  );
  return toConnection(repos, options, {
    order: { key: (repo) => toSortKey(repo, field), descending },
    node: (repo) => toRepositoryNode(viewer, repo),
  });
}

function toOrganizationNode(viewer: Viewer, org: HubOrg): object {
  const readPeople = <T>(read: () => T) => {
    if (!canSee(viewer.caller, org.login)) throw typedError('FORBIDDEN', NOT_ACCESSIBLE);
    return withAccess(viewer, 'members', read);
  };
  return {
    ...toAccount(viewer, 'Organization', org.login),
    name: org.login,
    repositories: (options: RepositoryArguments) => listRepositories(viewer, org, options),
    repository: ({ name, followRenames }: { name: string; followRenames: boolean }) =>
      resolveRepository(viewer, `${org.login}/${name}`, followRenames),
    samlIdentityProvider: () => readPeople(() => toOrganizationProvider(viewer, org)),
    membersWithRole: (page: PageArguments) =>
      readPeople(() =>
        toConnection(org.members, page, {
          node: ({ login }) => toUserNode(viewer, login),
          edge: ({ role = 'member' }) => ({ role: role.toUpperCase() }),
        }),
      ),
  };
}

/** Returns its error, so that one unknown id spoils only its own place in a list. */
function resolveNode(viewer: Viewer, id: string): object {
  const { hub, caller } = viewer;
  const key = Buffer.from(id.slice(2), 'base64url').toString();
  const repo = id.startsWith('R_') ? hub.findById(Number(key)) : undefined;
  if (repo && canSee(caller, repo.owner)) return toRepositoryNode(viewer, repo);
  const org = id.startsWith('O_') ? hub.organization(key) : undefined;
  if (org) return toOrganizationNode(viewer, org);
  const user = id.startsWith('U_') ? findUser(hub, key) : undefined;
  return user ? toUserNode(viewer, user.login) : notFound(`a node with the global id of '${id}'`);
}

export function createQueryRoot(viewer: Viewer): object {
  const { hub, caller, traffic } = viewer;
  const findOwner = ({ login }: { login: string }) => {
    const org = hub.organization(login);
    return org && toOrganizationNode(viewer, org);
  };
  return {
    viewer: () => toUserNode(viewer, caller.login),
    user: ({ login }: { login: string }) => {
      const user = findUser(hub, login);
      return user ? toUserNode(viewer, user.login) : notFound(`a User with the login of '${login}'`);
    },
    repositoryOwner: findOwner,
    organization: (org: { login: string }) =>
      findOwner(org) ?? notFound(`an Organization with the login of '${org.login}'`),
    enterprise: ({ slug }: { slug: string }) => {
      const enterprise = hub.enterprises.get(slug);
      if (!enterprise) return notFound(`a Business with the URL slug of '${slug}'`);
      const field = enterprise.protocol === 'oidc' ? 'oidcProvider' : 'samlIdentityProvider';
      const ownerInfo = () =>
        caller.kind === 'user'
          ? { [field]: toIdentityProvider(viewer, enterprise.identities) }
          : typedError('FORBIDDEN', NOT_ACCESSIBLE);
      return { slug, name: slug, ownerInfo };
    },
    repository: (repo: { owner: string; name: string; followRenames: boolean }) =>
      resolveRepository(viewer, `${repo.owner}/${repo.name}`, repo.followRenames),
    node: ({ id }: { id: string }) => resolveNode(viewer, id),
    nodes: ({ ids }: { ids: string[] }) =>
      ids.length > MOST_NODE_IDS
        ? typedError('ARGUMENT_LIMIT', `You may not provide more than ${MOST_NODE_IDS} node ids.`)
        : ids.map((id) => resolveNode(viewer, id)),
    rateLimit: () => {
      const { reset, ...quota } = traffic.rateLimit('graphql');
      return { ...quota, cost: 1, resetAt: toTimestamp(new Date(reset * 1000)) };
    },
  };
}
