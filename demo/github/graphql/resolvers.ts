import type { Services } from '../context.ts';
import { canSee, isAllowed, NOT_ACCESSIBLE, type Caller } from '../credentials.ts';
import { webUrl } from '../json/repositories.ts';
import { primaryLanguage } from '../state/language.ts';
import { fullName, nodeId, stableId, timestamp, type Organization, type Repository } from '../state/model.ts';
import { findUser } from '../state/people.ts';
import { orderedRepositories, sortKey } from '../state/repositories.ts';
import type { Member, SamlIdentity } from '../types.ts';
import { connection, typedError, type PageArguments } from './connection.ts';
import { objectAt, objectNode, refNode } from './git-objects.ts';

type Viewer = Services & { caller: Caller };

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

function reading<T>({ caller }: Viewer, permission: string, read: () => T): T {
  if (!isAllowed(caller, permission, 'read')) throw typedError('FORBIDDEN', NOT_ACCESSIBLE);
  return read();
}

function repositoryNode(viewer: Viewer, repo: Repository): object {
  const { hub } = viewer;
  hub.fresh(repo);
  return {
    __typename: 'Repository',
    id: nodeId('R', repo.id),
    databaseId: repo.id,
    name: repo.name,
    nameWithOwner: fullName(repo),
    owner: () => organizationNode(viewer, hub.ensureOrganization(repo.owner)),
    url: webUrl(hub, repo),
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
      const name = primaryLanguage(repo);
      return name ? { name } : null;
    },
    licenseInfo: repo.license && {
      key: repo.license,
      name: repo.license,
      spdxId: repo.license.toUpperCase(),
    },
    repositoryTopics: (page: PageArguments) =>
      connection(repo.topics, page, { node: (name) => ({ topic: { name } }) }),
    defaultBranchRef: () => reading(viewer, 'contents', () => refNode(repo, `heads/${repo.defaultBranch}`)),
    ref: ({ qualifiedName }: { qualifiedName: string }) =>
      reading(viewer, 'contents', () => refNode(repo, qualifiedName)),
    object: ({ expression, oid }: { expression?: string; oid?: string }) =>
      reading(viewer, 'contents', () => (oid ? objectNode(repo, oid) : objectAt(repo, expression ?? ''))),
  };
}

function repositoryNamed(viewer: Viewer, name: string, followRenames: boolean): object {
  const repo = followRenames ? viewer.hub.everNamed(name) : viewer.hub.named(name);
  if (!repo || !canSee(viewer.caller, repo.owner)) throw notFound(`a Repository with the name '${name}'`);
  return repositoryNode(viewer, repo);
}

const account = ({ hub }: Viewer, __typename: string, login: string) => ({
  __typename,
  id: nodeId(__typename.charAt(0), login),
  databaseId: stableId(login),
  login,
  url: `${hub.url}/${login}`,
  avatarUrl: `${hub.url}/users/${login}/avatar`,
});

const memberIndexes = new WeakMap<Member[], Map<string, Member>>();

/** Indexed, since a page of identities looks up a hundred people among tens of thousands. */
function memberIn(org: Organization | undefined, login: string): Member | undefined {
  if (!org) return undefined;
  const index =
    memberIndexes.get(org.members) ?? new Map(org.members.map((member) => [member.login, member]));
  memberIndexes.set(org.members, index);
  return index.get(login);
}

const userNode = (viewer: Viewer, login: string) => ({
  ...account(viewer, 'User', login),
  name: () => [...viewer.hub.organizations.values()].map((org) => memberIn(org, login)?.name).find(Boolean),
  email: '',
  organizationVerifiedDomainEmails: (org: { login: string }) =>
    memberIn(viewer.hub.organization(org.login), login)?.verifiedEmails ?? [],
});

function identityNode(viewer: Viewer, { nameId, login, emails = [], scimUsername }: SamlIdentity) {
  const addresses = emails.map((value, at) => ({ value, primary: at === 0 }));
  return {
    guid: nodeId('EI', nameId),
    user: login === null ? null : userNode(viewer, login),
    samlIdentity: { nameId, username: nameId, emails: addresses },
    scimIdentity: scimUsername ? { username: scimUsername, emails: addresses } : null,
  };
}

const identityProvider = (viewer: Viewer, identities: SamlIdentity[] | null) =>
  identities && {
    externalIdentities: (page: PageArguments & { membersOnly?: boolean }) =>
      connection(page.membersOnly ? identities.filter(({ login }) => login) : identities, page, {
        node: (identity) => identityNode(viewer, identity),
      }),
  };

function repositoriesOf(viewer: Viewer, org: Organization, options: RepositoryArguments) {
  const { hub, caller } = viewer;
  const { orderBy, isArchived, isFork, privacy } = options;
  const [field, descending] = [ORDERS[orderBy?.field ?? 'NAME'], orderBy?.direction === 'DESC'];
  const all = orderedRepositories(hub, org.login, field, descending);
  const repos = all.filter(
    (repo) =>
      canSee(caller, org.login) &&
      (isArchived == null || hub.fresh(repo).archived === isArchived) &&
      (isFork == null || hub.fresh(repo).fork === isFork) &&
      (privacy == null || (hub.fresh(repo).visibility === 'public') === (privacy === 'PUBLIC')),
  );
  return connection(repos, options, {
    order: { key: (repo) => sortKey(repo, field), descending },
    node: (repo) => repositoryNode(viewer, repo),
  });
}

function organizationNode(viewer: Viewer, org: Organization): object {
  const people = <T>(read: () => T) => {
    if (!canSee(viewer.caller, org.login)) throw typedError('FORBIDDEN', NOT_ACCESSIBLE);
    return reading(viewer, 'members', read);
  };
  return {
    ...account(viewer, 'Organization', org.login),
    name: org.login,
    repositories: (options: RepositoryArguments) => repositoriesOf(viewer, org, options),
    repository: ({ name, followRenames }: { name: string; followRenames: boolean }) =>
      repositoryNamed(viewer, `${org.login}/${name}`, followRenames),
    samlIdentityProvider: () => people(() => identityProvider(viewer, org.identities)),
    membersWithRole: (page: PageArguments) =>
      people(() =>
        connection(org.members, page, {
          node: ({ login }) => userNode(viewer, login),
          edge: ({ role = 'member' }) => ({ role: role.toUpperCase() }),
        }),
      ),
  };
}

/** Returns its error, so that one unknown id spoils only its own place in a list. */
function nodeWithId(viewer: Viewer, id: string): object {
  const { hub, caller } = viewer;
  const key = Buffer.from(id.slice(2), 'base64url').toString();
  const repo = id.startsWith('R_') ? hub.withId(Number(key)) : undefined;
  if (repo && canSee(caller, repo.owner)) return repositoryNode(viewer, repo);
  const org = id.startsWith('O_') ? hub.organization(key) : undefined;
  if (org) return organizationNode(viewer, org);
  const user = id.startsWith('U_') ? findUser(hub, key) : undefined;
  return user ? userNode(viewer, user.login) : notFound(`a node with the global id of '${id}'`);
}

export function queryRoot(viewer: Viewer): object {
  const { hub, caller, traffic } = viewer;
  const owner = ({ login }: { login: string }) => {
    const org = hub.organization(login);
    return org && organizationNode(viewer, org);
  };
  return {
    viewer: () => userNode(viewer, caller.login),
    user: ({ login }: { login: string }) => {
      const user = findUser(hub, login);
      return user ? userNode(viewer, user.login) : notFound(`a User with the login of '${login}'`);
    },
    repositoryOwner: owner,
    organization: (org: { login: string }) =>
      owner(org) ?? notFound(`an Organization with the login of '${org.login}'`),
    enterprise: ({ slug }: { slug: string }) => {
      const identities = hub.enterprises.get(slug);
      if (identities === undefined) return notFound(`a Business with the URL slug of '${slug}'`);
      const ownerInfo = () =>
        caller.kind === 'user'
          ? { samlIdentityProvider: identityProvider(viewer, identities) }
          : typedError('FORBIDDEN', NOT_ACCESSIBLE);
      return { slug, name: slug, ownerInfo };
    },
    repository: (repo: { owner: string; name: string; followRenames: boolean }) =>
      repositoryNamed(viewer, `${repo.owner}/${repo.name}`, repo.followRenames),
    node: ({ id }: { id: string }) => nodeWithId(viewer, id),
    nodes: ({ ids }: { ids: string[] }) =>
      ids.length > MOST_NODE_IDS
        ? typedError('ARGUMENT_LIMIT', `You may not provide more than ${MOST_NODE_IDS} node ids.`)
        : ids.map((id) => nodeWithId(viewer, id)),
    rateLimit: () => {
      const { reset, ...quota } = traffic.rateLimit('graphql');
      return { ...quota, cost: 1, resetAt: timestamp(new Date(reset * 1000)) };
    },
  };
}
