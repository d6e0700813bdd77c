import { buildSchema } from 'graphql';

const PAGE = 'first: Int, after: String';
const GIT_OBJECT = 'id: ID! oid: GitObjectID! abbreviatedOid: String!';
const REPOSITORIES = `repositories(${PAGE}, orderBy: RepositoryOrder, isArchived: Boolean, isFork: Boolean,
  privacy: RepositoryPrivacy, ownerAffiliations: [RepositoryAffiliation]): RepositoryConnection!`;
const OWNER = `id: ID! login: String! url: URI! avatarUrl(size: Int): URI! ${REPOSITORIES}
  repository(name: String!, followRenames: Boolean = true): Repository`;

const defineConnection = (name: string, node = name, edgeFields = '') => `
  type ${name}Edge { cursor: String! node: ${node} ${edgeFields} }
  type ${name}Connection { totalCount: Int! pageInfo: PageInfo! nodes: [${node}] edges: [${name}Edge] }`;

/** The part of GitHub's schema that a portal needs, with GitHub's names and nullability. */
export const schema = buildSchema(`
  scalar DateTime
  scalar GitObjectID
  scalar URI

  type Query {
    viewer: User!
    user(login: String!): User
    organization(login: String!): Organization
    repositoryOwner(login: String!): RepositoryOwner
    enterprise(slug: String!): Enterprise
    repository(owner: String!, name: String!, followRenames: Boolean = true): Repository
    node(id: ID!): Node
    nodes(ids: [ID!]!): [Node]!
    rateLimit(dryRun: Boolean = false): RateLimit
  }

  interface Node { id: ID! }
  type PageInfo { hasNextPage: Boolean! hasPreviousPage: Boolean! startCursor: String endCursor: String }
  type RateLimit { cost: Int! limit: Int! remaining: Int! used: Int! resetAt: DateTime! }

  interface RepositoryOwner { ${OWNER} }
  type Organization implements Node & RepositoryOwner {
    ${OWNER}
    databaseId: Int
    name: String
    membersWithRole(${PAGE}): OrganizationMemberConnection!
    samlIdentityProvider: OrganizationIdentityProvider
  }
  type User implements Node {
    id: ID!
    databaseId: Int
    login: String!
    name: String
    email: String!
    url: URI!
    avatarUrl(size: Int): URI!
    organizationVerifiedDomainEmails(login: String!): [String!]!
  }
  enum OrganizationMemberRole { ADMIN MEMBER }
  ${defineConnection('OrganizationMember', 'User', 'role: OrganizationMemberRole')}

  type Enterprise { slug: String! name: String! ownerInfo: EnterpriseOwnerInfo }
  type EnterpriseOwnerInfo { samlIdentityProvider: EnterpriseIdentityProvider oidcProvider: OIDCProvider }
  type OIDCProvider { externalIdentities(${PAGE}, membersOnly: Boolean): ExternalIdentityConnection! }
  type EnterpriseIdentityProvider { externalIdentities(${PAGE}, membersOnly: Boolean): ExternalIdentityConnection! }
  type OrganizationIdentityProvider { externalIdentities(${PAGE}, membersOnly: Boolean): ExternalIdentityConnection! }
  type ExternalIdentity {
    guid: String!
    user: User
    samlIdentity: ExternalIdentitySamlAttributes
    scimIdentity: ExternalIdentityScimAttributes
  }
  type UserEmailMetadata { value: String! primary: Boolean type: String }
  type ExternalIdentitySamlAttributes {
    nameId: String username: String givenName: String familyName: String emails: [UserEmailMetadata!]
  }
  type ExternalIdentityScimAttributes {
    username: String givenName: String familyName: String emails: [UserEmailMetadata!]
  }
  ${defineConnection('ExternalIdentity')}

  enum OrderDirection { ASC DESC }
  enum RepositoryOrderField { CREATED_AT UPDATED_AT PUSHED_AT NAME }
  input RepositoryOrder { field: RepositoryOrderField! direction: OrderDirection! }
  enum RepositoryPrivacy { PUBLIC PRIVATE }
  enum RepositoryAffiliation { OWNER COLLABORATOR ORGANIZATION_MEMBER }
  enum RepositoryVisibility { PUBLIC PRIVATE INTERNAL }
  type Repository implements Node {
    id: ID!
    databaseId: Int
    name: String!
    nameWithOwner: String!
    owner: RepositoryOwner!
    url: URI!
    homepageUrl: URI
    description: String
    isArchived: Boolean!
    isDisabled: Boolean!
    isEmpty: Boolean!
    isFork: Boolean!
    isPrivate: Boolean!
    isTemplate: Boolean!
    visibility: RepositoryVisibility!
    createdAt: DateTime!
    updatedAt: DateTime!
    pushedAt: DateTime
    primaryLanguage: Language
    licenseInfo: License
    repositoryTopics(${PAGE}): RepositoryTopicConnection!
    defaultBranchRef: Ref
    ref(qualifiedName: String!): Ref
    object(expression: String, oid: GitObjectID): GitObject
  }
  ${defineConnection('Repository')}
  type Language { name: String! }
  type License { key: String! name: String! spdxId: String }
  type Topic { name: String! }
  type RepositoryTopic { topic: Topic! }
  ${defineConnection('RepositoryTopic')}

  type Ref { name: String! prefix: String! target: GitObject }
  interface GitObject { ${GIT_OBJECT} }
  type Blob implements GitObject {
    ${GIT_OBJECT} text: String isBinary: Boolean isTruncated: Boolean! byteSize: Int!
  }
  type Tree implements GitObject { ${GIT_OBJECT} entries: [TreeEntry!] }
  type TreeEntry {
    name: String! path: String type: String! mode: Int! oid: GitObjectID! size: Int! object: GitObject
  }
  type GitActor { name: String email: String date: DateTime }
  type Commit implements GitObject {
    ${GIT_OBJECT}
    tree: Tree!
    file(path: String!): TreeEntry
    message: String!
    messageHeadline: String!
    author: GitActor
    authoredDate: DateTime!
    committedDate: DateTime!
  }
`);
