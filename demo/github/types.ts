/**
 * Everything a test or the demo can do with the GitHub stand-in.
 *
 *     const github = await startGitHubStandIn();
 *     github.createRepository('acme/shop', { 'README.md': '# Shop' });
 *     const octokit = new Octokit({ baseUrl: github.url, auth: github.token });
 *
 * `repo` is always `owner/name`. Controls act at once, cost no quota and ignore branch protection.
 */
export interface GitHubStandIn extends RepositoryControls, PeopleControls, TrafficControls, WebhookControls {
  /** octokit's `baseUrl`. GraphQL is at `<url>/graphql`; `/api/v3` and `/api/graphql` work too. */
  url: string;
  /** A personal token of `portico-bot`, an owner of every organization. As on GitHub, it cannot write check runs. */
  token: string;
  /** An App installed in every organization. An installation's token sees that organization only. */
  app: { id: number; readonly privateKey: string };
  webhookSecret: string;
  organizations(): string[];
  close(): Promise<void>;
}

export interface GitHubStandInOptions {
  /** Each `<reposDir>/<org>/<repo>/` is a repository. Never written to. */
  reposDir?: string;
  /** Keeps what is written to repositories across restarts. */
  dataDir?: string;
  port?: number;
}

export interface RepositoryControls {
  /** Creates the organization too, if it is new. */
  createRepository(
    repo: string,
    files?: HubFiles,
    options?: RepositoryOptions,
  ): RepositorySummary & WithWebhook;
  /** Undefined when no repository has that name now. */
  repository(repo: string): RepositorySummary | undefined;
  /** The `owner/name` of each repository of an organization. */
  repositories(org: string): string[];
  /** One commit; `null` deletes a file. A new branch starts from the default one. */
  commit(repo: string, changes: FileChanges, options?: CommitOptions): { sha: string } & WithWebhook;
  deleteFiles(repo: string, paths: string[], options?: CommitOptions): { sha: string } & WithWebhook;
  readFile(repo: string, path: string, ref?: string): string | undefined;
  listFiles(repo: string, ref?: string): string[];
  /** Newest first. */
  commits(repo: string, ref?: string): CommitSummary[];
  edit(repo: string, settings: HubRepoSettings): WithWebhook;
  rename(repo: string, newName: string): WithWebhook;
  transfer(repo: string, newOwner: string): WithWebhook;
  archive(repo: string, archived?: boolean): WithWebhook;
  deleteRepository(repo: string): WithWebhook;
  /** The API then refuses pushes to the branch (the default one unless named). Pull requests still merge. */
  protectBranch(repo: string, branch?: string, isProtected?: boolean): void;
  /** Commits `files`, if any, to the branch `head` first. */
  openPullRequest(repo: string, pull: NewPullRequest): PullRequestSummary & WithWebhook;
  /** `webhook` is the push to the base branch. */
  mergePullRequest(repo: string, number: number): { sha: string } & WithWebhook;
  pullRequests(repo: string): PullRequestSummary[];
  checkRuns(repo: string): CheckRun[];
}

export interface PeopleControls {
  createOrganization(org: string): void;
  /** Replaces the members, and with them the SAML identities of those who have a `samlNameId`. */
  setMembers(org: string, members: HubMember[]): void;
  /** `null`: the organization shows no identity provider, as when SAML is set up on its enterprise. */
  setSamlIdentities(org: string, identities: SamlIdentity[] | null): void;
  /** Readable with the personal token only. An enterprise's SAML supersedes that of every organization. */
  setEnterpriseIdentities(
    enterprise: string,
    identities: SamlIdentity[] | null,
    protocol?: 'saml' | 'oidc',
  ): void;
  /** Others are then refused, and so is a new repository without a required one. `null` accepts any again. */
  defineProperties(org: string, properties: Record<string, 'required' | 'optional'> | null): void;
  setTeams(org: string, teams: HubTeam[]): void;
  /** `null` takes the access away. */
  setCollaborator(repo: string, login: string, permission: HubPermission | null): void;
  setTeamAccess(repo: string, team: string, permission: HubPermission | null): void;
}

export interface TrafficControls {
  /** The API requests since the start or `clearRequests`, oldest first. */
  requests(matcher?: RequestMatcher): LoggedRequest[];
  requestCount(matcher?: RequestMatcher): number;
  clearRequests(): void;
  /** Fails the next matching request, or the next `fault.times`. */
  failNext(matcher: RequestMatcher, fault?: HubFault): void;
  /** Fails matching requests until the returned function is called. `failWhen({})` is an outage. */
  failWhen(matcher: RequestMatcher, fault?: HubFault): () => void;
  /** Awaits `action` just before serving the next matching request: stages a race, or holds a request. */
  beforeNext(matcher: RequestMatcher, action: () => unknown): void;
  /** Answers the next matching request with a 403 for a secondary rate limit. */
  secondaryLimit(retryAfterSeconds: number, matcher?: RequestMatcher): void;
  /** More than 80 blob uploads in a minute meet a secondary rate limit. */
  limitUploads(now?: () => number): void;
  /** A repository that the API creates answers 404, then 409, then 422, each for a third of `ms`. */
  lagNewRepositories(ms: number, now?: () => number): void;
  /** For `ms` after the API moves a ref, reading it gives the commit before. */
  lagRefs(ms: number, now?: () => number): void;
  /** Reads show the pull request as it is now, whatever is pushed to it, until `clearFaults`. */
  lagPullRequest(repo: string, number: number): void;
  clearFaults(): void;
  /** Each starts at 15,000 an hour, shared by all tokens, and refills at `resetAt`. A GraphQL query costs 1. */
  setQuota(resource: QuotaResource, quota: Partial<HubQuota>): void;
  quota(resource: QuotaResource): HubQuota;
  /** Cuts recursive tree listings after so many entries, marked `truncated`. `null` ends it. */
  truncateTree(repo: string, entries?: number | null): void;
  /** GraphQL gives an error of this type for that field of the repository, beside the other data. `null` ends it. */
  breakField(repo: string, field: { name: string; type: string } | null): void;
  /** Every credential, the App's included, gets 401 until `restoreTokens`. */
  revokeTokens(): void;
  restoreTokens(): void;
  /** Replaces what the App is granted, such as `{ contents: 'read' }`. Holds for tokens made afterwards. */
  setAppPermissions(permissions: AppPermissions): void;
  installationId(org: string): number;
}

export interface WebhookControls {
  /** From now on each change is sent, in order, to this loopback URL. `null` stops it. */
  sendWebhooksTo(url: string | null): void;
  /** Resolves, once all that was sent automatically has been answered, to those deliveries. */
  webhooksDelivered(): Promise<HubDelivery[]>;
  /** Signs and sends one webhook, as often and in whatever order you like. Pass `secret` to sign it wrongly. */
  deliver(webhook: Webhook, url: string, options?: { secret?: string }): Promise<HubDelivery>;
  /** Payloads that describe the present state. Building one changes and sends nothing. */
  webhooks: {
    /** The newest commit of a branch. */
    push(repo: string, branch?: string): Webhook;
    repository(repo: string, action: string, changes?: object): Webhook;
    pullRequest(repo: string, number: number, action: string): Webhook;
    installation(org: string, action: string): Webhook;
    installationRepositories(org: string, change: { added?: string[]; removed?: string[] }): Webhook;
  };
}

export type FileContent = string | Uint8Array;
export type HubFiles = Record<string, FileContent>;
export type FileChanges = Record<string, FileContent | null>;
export type HubPermission = 'pull' | 'triage' | 'push' | 'maintain' | 'admin';
export type HubVisibility = 'public' | 'private' | 'internal';
export type AppPermissions = Record<string, 'read' | 'write'>;
export type QuotaResource = 'core' | 'graphql';

export interface HubRepoSettings {
  defaultBranch?: string;
  description?: string | null;
  homepage?: string | null;
  topics?: string[];
  /** Inferred from file extensions unless given. */
  language?: string | null;
  visibility?: HubVisibility;
  archived?: boolean;
  fork?: boolean;
  template?: boolean;
}

export interface RepositoryOptions extends HubRepoSettings {
  /** No commit at all, which is also what no files give. */
  empty?: boolean;
  /** Path to target. */
  symlinks?: Record<string, string>;
  /** Paths. */
  submodules?: string[];
}

export interface RepositorySummary extends Required<HubRepoSettings> {
  id: number;
  fullName: string;
  /** Branch to commit SHA. */
  branches: Record<string, string>;
  teams: Record<string, HubPermission>;
  collaborators: Record<string, HubPermission>;
  properties: Record<string, string | string[]>;
  license: string | null;
}

export interface CommitOptions {
  branch?: string;
  message?: string;
  /** A login. */
  author?: string;
}

export interface CommitSummary {
  sha: string;
  message: string;
  author: { name: string; email: string; date: string };
  parents: string[];
  /** The paths that differ from the first parent. */
  files: string[];
}

export interface NewPullRequest {
  head: string;
  base?: string;
  title?: string;
  body?: string | null;
  draft?: boolean;
  author?: string;
  files?: FileChanges;
}

export interface PullRequestSummary {
  number: number;
  url: string;
  title: string;
  body: string | null;
  state: 'open' | 'closed';
  merged: boolean;
  draft: boolean;
  head: string;
  headSha: string;
  base: string;
  labels: string[];
  reviewers: string[];
  files: string[];
}

export interface HubAnnotation {
  path: string;
  start_line: number;
  end_line: number;
  annotation_level: 'notice' | 'warning' | 'failure';
  message: string;
  title?: string;
}

export interface CheckRun {
  id: number;
  name: string;
  headSha: string;
  status: string;
  conclusion: string | null;
  externalId: string | null;
  detailsUrl: string | null;
  title: string | null;
  summary: string | null;
  text: string | null;
  annotations: HubAnnotation[];
  startedAt: string;
  completedAt: string | null;
}

export interface HubMember {
  login: string;
  name?: string;
  /** An organization's `admin` may do anything in its repositories; a `member` may read them. */
  role?: 'admin' | 'member';
  samlNameId?: string;
  verifiedEmails?: string[];
}

export interface SamlIdentity {
  nameId: string;
  /** `null` while nobody has claimed the identity. */
  login: string | null;
  emails?: string[];
  scimUsername?: string;
}

export interface HubTeam {
  slug: string;
  name?: string;
  description?: string;
  members?: string[];
}

export interface LoggedRequest {
  method: string;
  /** Decoded, with its query and without `/api/v3`: `/orgs/acme/repos?page=2`, `/graphql`. */
  path: string;
  body: string;
  /** 0 until answered, and for a dropped connection. */
  status: number;
}

/** All given parts must match. A string matches anywhere in the path or body. */
export type RequestMatcher =
  { method?: string; path?: string | RegExp; body?: string | RegExp } | ((request: LoggedRequest) => boolean);

export interface HubFault {
  /** 500 unless given. */
  status?: number;
  message?: string;
  headers?: Record<string, string>;
  times?: number;
  /** Lets so many matching requests through first. */
  skip?: number;
  /** The request takes effect, and only its answer is lost. */
  after?: boolean;
  /** Closes the connection instead of answering. */
  drop?: boolean;
}

export interface HubQuota {
  limit: number;
  remaining: number;
  resetAt: Date;
}

export interface Webhook {
  /** `X-GitHub-Delivery`, which a redelivery keeps. */
  id: string;
  event: string;
  payload: Record<string, unknown>;
}

/** The webhook that GitHub sends for a change, to `deliver` by hand. */
export interface WithWebhook {
  webhook: Webhook;
}

export interface HubDelivery {
  webhook: Webhook;
  /** 0 when the receiver did not answer. */
  status: number;
}
