import { parseRepositoryName, type Repository } from '../../core/repository.ts';
import { hasReason, ignoreMissing, UpstreamError } from '../errors.ts';
import type { GitHub } from './client.ts';

interface RepositoryNode {
  id: string;
  databaseId: number;
  name: string;
  owner: { login: string };
  url: string;
  description: string | null;
  homepageUrl: string | null;
  isPrivate: boolean;
  isArchived: boolean;
  isFork: boolean;
  primaryLanguage: { name: string } | null;
  repositoryTopics: { nodes: { topic: { name: string } }[] };
  defaultBranchRef: { name: string; target: { oid: string } | null } | null;
}

/** These need no look into the repository, so GitHub can give them where the others fail. */
const PLAIN_FIELDS =
  'id databaseId name owner { login } url description homepageUrl isPrivate isArchived isFork';
const UNREAD = { primaryLanguage: null, repositoryTopics: { nodes: [] }, defaultBranchRef: null };
const FIELDS = `${PLAIN_FIELDS}
  primaryLanguage { name } repositoryTopics(first: 20) { nodes { topic { name } } }
  defaultBranchRef { name target { oid } }`;

const toRepository = (node: RepositoryNode): Repository => ({
  id: node.databaseId,
  node_id: node.id,
  owner: node.owner.login,
  name: node.name,
  full_name: `${node.owner.login}/${node.name}`,
  html_url: node.url,
  default_branch: node.defaultBranchRef?.name ?? null,
  commit: node.defaultBranchRef?.target?.oid ?? null,
  description: node.description,
  homepage: node.homepageUrl,
  language: node.primaryLanguage?.name ?? null,
  topics: node.repositoryTopics.nodes.map(({ topic }) => topic.name),
  private: node.isPrivate,
  archived: node.isArchived,
  fork: node.isFork,
});

interface Listing {
  repositoryOwner: {
    repositories: { nodes: RepositoryNode[]; pageInfo: { hasNextPage: boolean; endCursor: string | null } };
  } | null;
}

// Oldest first, so that a repository made or renamed during the listing moves no other between pages.
const buildListing = (fields: string) => `query Repositories($owner: String!, $first: Int!, $after: String) {
  repositoryOwner(login: $owner) {
    repositories(first: $first, after: $after, ownerAffiliations: [OWNER], orderBy: { field: CREATED_AT, direction: ASC }) {
      nodes { ${fields} } pageInfo { hasNextPage endCursor }
    }
  }
}`;

interface RepositoryPage {
  repositories: Repository[];
  /** These exist, but GitHub failed to give their branch, language or topics, which are left blank. */
  unread: Repository[];
  /** Null on the last page. */
  next: string | null;
}

/** One page of an organization's repositories. */
export async function fetchRepositoryPage(
  github: GitHub,
  owner: string,
  after: string | null,
  first: number,
): Promise<RepositoryPage> {
  const variables = { owner, first, after };
  const answer = await github.graphqlInParts<Listing>(buildListing(FIELDS), variables);
  const failed = (answer.errors ?? []).map(({ path }) => (path?.[2] === 'nodes' ? path[3] : undefined));
  const sound = (answer.data?.repositoryOwner?.repositories.nodes ?? []).filter(
    (_, at) => !failed.includes(at),
  );
  // A fault of every repository, such as a missing permission, is the organization's.
  const isPartial = failed.length > 0 && !failed.includes(undefined) && (sound.length > 0 || after !== null);
  // An error can blank a whole repository, so a second query says which are there.
  const { repositoryOwner } = isPartial
    ? await github.graphql<Listing>(buildListing(PLAIN_FIELDS), variables)
    : answer.requireWhole();
  if (!repositoryOwner) {
    throw new UpstreamError(
      'missing',
      `GitHub has no organization named ${owner}. Check github.organizations.`,
    );
  }
  const { nodes, pageInfo } = repositoryOwner.repositories;
  if (pageInfo.hasNextPage && !pageInfo.endCursor)
    throw new UpstreamError('transient', 'GitHub cut its listing short');
  const byId = new Map(sound.map((node) => [node.id, toRepository(node)]));
  return {
    repositories: nodes.flatMap(({ id }) => byId.get(id) ?? []),
    unread: nodes.filter(({ id }) => !byId.has(id)).map((node) => toRepository({ ...node, ...UNREAD })),
    next: pageInfo.hasNextPage ? pageInfo.endCursor : null,
  };
}

/** Undefined if the repository is missing. One of its fields that is missing says no such thing. */
async function fetchOne<Data>(
  github: GitHub,
  query: string,
  variables: Record<string, unknown>,
): Promise<Data | undefined> {
  const answer = await ignoreMissing(github.graphqlInParts<Data>(query, variables));
  const inField = answer?.errors?.find(({ type, path = [] }) => type === 'NOT_FOUND' && path.length > 1);
  if (inField) throw new UpstreamError('transient', `GitHub answered: ${inField.message}`);
  try {
    return answer?.requireWhole();
  } catch (error) {
    if (hasReason(error, 'missing')) return undefined;
    throw error;
  }
}

/** The repository under whatever name it has now, or undefined if it is gone or out of sight. */
export async function fetchRepository(github: GitHub, nodeId: string): Promise<Repository | undefined> {
  const query = `query Repository($id: ID!) { node(id: $id) { ... on Repository { ${FIELDS} } } }`;
  const answer = await fetchOne<{ node: RepositoryNode | null }>(github, query, { id: nodeId });
  return answer?.node ? toRepository(answer.node) : undefined;
}

export async function fetchRepositoryByName(
  github: GitHub,
  fullName: string,
): Promise<Repository | undefined> {
  const { owner, repo: name } = parseRepositoryName(fullName);
  const query = `query Repository($owner: String!, $name: String!) {
    repository(owner: $owner, name: $name) { ${FIELDS} }
  }`;
  const answer = await fetchOne<{ repository: RepositoryNode | null }>(github, query, { owner, name });
  return answer?.repository ? toRepository(answer.repository) : undefined;
}
