export interface RepositoryName {
  owner: string;
  repo: string;
}

/** The crawl stores and hashes this whole, so a change to its fields needs a migration. */
export interface Repository {
  /** GitHub's number for it, which a rename or a transfer keeps. */
  id: number;
  node_id: string;
  owner: string;
  name: string;
  /** `owner/name`. */
  full_name: string;
  html_url: string;
  /** The default branch and its newest commit are null while the repository is empty. */
  default_branch: string | null;
  commit: string | null;
  description: string | null;
  homepage: string | null;
  language: string | null;
  topics: string[];
  private: boolean;
  archived: boolean;
  fork: boolean;
}

/** Takes `owner/name`, or an address that ends in it. */
export function parseRepositoryName(text: string): RepositoryName {
  const [owner = '', repo = ''] = trimRemote(text).split('/').slice(-2);
  return { owner, repo };
}

export const formatRepositoryName = ({ owner, repo }: RepositoryName): string => `${owner}/${repo}`;

const trimRemote = (address: string) => address.replace(/(\.git)?\/*$/, '');

/** The web address of a Git remote in any of its spellings, without credentials. */
export function toWebUrl(remote: string): string | undefined {
  const address = remote.trim().replace(/^[\w.-]+@([\w.-]+):(?!\/\/)\/?/, 'ssh://$1/');
  if (!/^(https?|ssh|git):\/\//i.test(address) || !URL.canParse(address)) return undefined;
  const { protocol, origin, hostname, pathname } = new URL(address);
  const site = protocol.startsWith('http') ? origin : `https://${hostname.replace(/^ssh\./, '')}`;
  return site + trimRemote(pathname);
}

/** Splits a web address. `rest` is what follows the name, such as `blob`, a branch and a path. */
export function parseWebUrl(url: string): RepositoryName & { host: string; rest: string[] } {
  const { hostname, pathname } = new URL(url);
  const [owner = '', repo = '', ...rest] = pathname.split('/').slice(1).map(decodeUrlPart);
  return { host: hostname, owner, repo, rest };
}

/** The file's path with a leading slash, if `url` is that of a file in this repository. */
export function parseFileUrl(url: string, repositoryUrl: string | undefined): string | undefined {
  const prefix = repositoryUrl && `${trimRemote(repositoryUrl)}/`.toLowerCase();
  if (!prefix || !url.toLowerCase().startsWith(prefix)) return undefined;
  const path = /^(?:blob|tree|raw)\/[^/]+(\/[^?#]+)/.exec(url.slice(prefix.length))?.[1];
  return path && decodeUrlPart(path);
}

/** Where people read or edit a file, on the default branch unless `ref` names another. */
export function formatFileUrl(
  { html_url, default_branch }: Pick<Repository, 'html_url'> & Partial<Repository>,
  path: string,
  { ref = default_branch ?? 'HEAD', view = 'blob' }: { ref?: string; view?: 'blob' | 'edit' } = {},
): string {
  return `${html_url}/${view}/${`${ref}/${path}`.split('/').map(encodeURIComponent).join('/')}`;
}

export const formatCommitUrl = (repositoryUrl: string, sha: string) => `${repositoryUrl}/commit/${sha}`;

/** Text that is not validly encoded is taken as it is. */
export function decodeUrlPart(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
