import { createHash } from 'node:crypto';
import type { CheckRun, HubMember, HubPermission, HubRepoSettings, HubTeam, SamlIdentity } from '../types.ts';
import { GitObjects, type GitCommit, type GitSignature } from './git.ts';

export const APP = { id: 4242, slug: 'portico', login: 'portico[bot]', clientId: 'Iv1.porticostandin' };
export const TOKEN_OWNER = 'portico-bot';
export const PERMISSIONS = ['pull', 'triage', 'push', 'maintain', 'admin'] as const;

export interface HubOrg {
  id: number;
  login: string;
  members: HubMember[];
  identities: SamlIdentity[] | null;
  teams: HubTeam[];
  /** Without this, any custom property is accepted. */
  properties?: Record<string, 'required' | 'optional'>;
}

export interface HubPull {
  number: number;
  title: string;
  body: string | null;
  state: 'open' | 'closed';
  draft: boolean;
  author: string;
  head: string;
  headSha: string;
  base: string;
  baseSha: string;
  labels: string[];
  reviewers: string[];
  createdAt: string;
  closedAt: string | null;
  mergeSha: string | null;
}

export interface HubRepo extends Required<Omit<HubRepoSettings, 'language'>> {
  id: number;
  owner: string;
  name: string;
  /** Lower-case `owner/name`s that redirect here. */
  formerNames: string[];
  deleted: boolean;
  language?: string | null;
  license: string | null;
  createdAt: string;
  updatedAt: string;
  pushedAt: string;
  git: GitObjects;
  /** `heads/main` or `tags/v1` to its commit. */
  refs: Map<string, string>;
  protectedBranches: string[];
  teams: Record<string, HubPermission>;
  collaborators: Record<string, HubPermission>;
  properties: Record<string, string | string[]>;
  pulls: HubPull[];
  checkRuns: CheckRun[];
  treeLimit?: number;
  brokenField?: { name: string; type: string };
  /** For a folder: `<org>/<repo>` on disk, and its tree and settings when last read. */
  folder?: { path: string; tree: string; settings?: string; missing?: boolean };
}

export const toTimestamp = (date = new Date()): string => date.toISOString().replace(/\.\d+Z$/, 'Z');

/** A positive 32-bit id that depends on the name alone. */
export const toStableId = (name: string): number =>
  (createHash('sha1').update(name.toLowerCase()).digest().readUInt32BE() % 2_000_000_000) + 1;

export const toNodeId = (prefix: string, id: number | string): string =>
  `${prefix}_${Buffer.from(String(id)).toString('base64url')}`;

export const toInstallationId = (org: string): number => toStableId(`installation:${org}`);

export const isSameName = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

export const toFullName = (repo: HubRepo): string => `${repo.owner}/${repo.name}`;

export const toSignature = (login: string, date = toTimestamp()): GitSignature => ({
  name: login,
  email: `${login}@users.noreply.github.example`,
  date,
});

export function createBlankRepo(id: number, owner: string, name: string): HubRepo {
  const now = toTimestamp();
  return {
    id,
    owner,
    name,
    formerNames: [],
    deleted: false,
    defaultBranch: 'main',
    description: null,
    homepage: null,
    topics: [],
    visibility: 'private',
    archived: false,
    fork: false,
    template: false,
    license: null,
    createdAt: now,
    updatedAt: now,
    pushedAt: now,
    git: new GitObjects(),
    refs: new Map(),
    protectedBranches: [],
    teams: {},
    collaborators: {},
    properties: {},
    pulls: [],
    checkRuns: [],
  };
}

/** Like `Object.assign`, but a value left undefined changes nothing. */
export function assignGiven<T extends object>(target: T, values: Partial<T>): T {
  return Object.assign(
    target,
    Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)),
  );
}

export const findHead = (repo: HubRepo, branch = repo.defaultBranch): string | undefined =>
  repo.refs.get(`heads/${branch}`);

export const listBranches = (repo: HubRepo): [name: string, sha: string][] =>
  [...repo.refs]
    .filter(([ref]) => ref.startsWith('heads/'))
    .map(([ref, sha]) => [ref.slice('heads/'.length), sha]);

/** The commit that `HEAD`, a branch, a tag, a full ref or a SHA names. */
export function resolveCommit(repo: HubRepo, name = 'HEAD'): GitCommit | undefined {
  const ref = name === 'HEAD' ? `heads/${repo.defaultBranch}` : name.replace(/^refs\//, '');
  const pull = repo.pulls.find(({ number }) => ref === `pull/${number}/head`);
  const sha =
    repo.refs.get(ref) ?? findHead(repo, ref) ?? repo.refs.get(`tags/${ref}`) ?? pull?.headSha ?? name;
  return repo.git.commits.get(sha);
}
