import { parseRepositoryName, type Repository } from '../../core/repository.ts';
import { ignoreMissing, UpstreamError } from '../errors.ts';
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

const FIELDS = `id databaseId name owner { login } url description homepageUrl isPrivate isArchived isFork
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
const LISTING = `query Repositories($owner: String!, $first: Int!, $after: String) {
  repositoryOwner(login: $owner) {
    repositories(first: $first, after: $after, ownerAffiliations: [OWNER], orderBy: { field: CREATED_AT, direction: ASC }) {
      nodes { ${FIELDS} } pageInfo { hasNextPage endCursor }
    }
  }
}`;

/** One page of an organization's repositories. `next` is null on the last. */
export async function fetchRepositoryPage(
  github: GitHub,
  owner: string,
  after: string | null,
  first: number,
): Promise<{ repositories: Repository[]; next: string | null }> {
  const { repositoryOwner } = await github.graphql<Listing>(LISTING, { owner, first, after });
  if (!repositoryOwner) {
    throw new UpstreamError(
      'missing',
      `GitHub has no organization named ${owner}. Check github.organizations.`,
    );
  }
  const { nodes, pageInfo } = repositoryOwner.repositories;
  if (pageInfo.hasNextPage && !pageInfo.endCursor)
    throw new UpstreamError('transient', 'GitHub cut its listing short');
  return { repositories: nodes.map(toRepository), next: pageInfo.hasNextPage ? pageInfo.endCursor : null };
}

/** The repository under whatever name it has now, or undefined if it is gone or out of sight. */
export async function fetchRepository(github: GitHub, nodeId: string): Promise<Repository | undefined> {
  const query = `query Repository($id: ID!) { node(id: $id) { ... on Repository { ${FIELDS} } } }`;
  const answer = await ignoreMissing(github.graphql<{ node: RepositoryNode | null }>(query, { id: nodeId }));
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
  const answer = await ignoreMissing(
    github.graphql<{ repository: RepositoryNode | null }>(query, { owner, name }),
  );
  return answer?.repository ? toRepository(answer.repository) : undefined;
}
