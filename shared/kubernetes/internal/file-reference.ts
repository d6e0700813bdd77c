import { decodeUrlPart, formatRepositoryName, parseWebUrl, toWebUrl } from '../../core/repository.ts';
import { hasScheme, resolveInRepository } from '../../formats/paths.ts';
import { quoteText } from '../../formats/reading.ts';
import type { Context } from '../../platform/context.ts';
import { findConfiguredOrganization, toWebOrigin } from '../../platform/github/settings.ts';

/** A branch's name may hold slashes, so an address does not tell where it ends. This many parts are tried. */
const REF_PARTS = 4;

export interface FileLocation {
  /** `owner/name`, lower case. */
  repo: string;
  /** The default branch if there is none. */
  ref?: string;
  path: string;
}

/** Where the file may be, likeliest first, and the service to take from it. */
export type EntityFileReference = { locations: FileLocation[]; fragment?: string } | { error: string };

/** Refuses hosts and organizations that are not configured, so an annotation cannot misuse our credentials. */
function parseRepository(
  ctx: Context,
  address: string,
): { repo: string; rest: string[] } | { error: string } {
  const url = toWebUrl(address);
  if (!url) return { error: `${quoteText(address)} is not the address of a file on GitHub` };
  const { host, owner, repo, rest } = parseWebUrl(url);
  const { hostname } = toWebOrigin(ctx.config.github);
  if (host.replace(/^www\./, '') !== hostname)
    return { error: `${host} is not the configured GitHub host (${hostname})` };
  if (!findConfiguredOrganization(ctx, owner))
    return { error: `${quoteText(owner)} is not among github.organizations` };
  if (!/^[\w.-]+$/.test(repo)) return { error: `${url} names no repository` };
  return { repo: formatRepositoryName({ owner, repo }).toLowerCase(), rest };
}

function locateUrl(ctx: Context, address: string): EntityFileReference {
  const found = parseRepository(ctx, address);
  if ('error' in found) return found;
  const [view = '', ...parts] = found.rest;
  if (
    !['blob', 'raw', 'tree'].includes(view) ||
    parts.length < 2 ||
    parts.join('/').split('/').includes('..')
  ) {
    return { error: 'The address must have the form https://HOST/OWNER/REPOSITORY/blob/BRANCH/PATH' };
  }
  const locations = parts.slice(1, REF_PARTS + 1).map((_, at) => ({
    repo: found.repo,
    ref: parts.slice(0, at + 1).join('/'),
    path: parts.slice(at + 1).join('/'),
  }));
  return { locations };
}

function locatePath(ctx: Context, target: string, repositoryUrls: readonly string[]): EntityFileReference {
  const path = resolveInRepository(target, {});
  if (!path) return { error: `${quoteText(target)} is not a path inside a repository` };
  const found = repositoryUrls.map((url) => parseRepository(ctx, url));
  const repos = new Set(found.flatMap((each) => ('repo' in each ? each.repo : [])));
  if (repos.size > 0) return { locations: [...repos].map((repo) => ({ repo, path })) };
  const [refusal] = found.filter((each) => 'error' in each);
  const error =
    'No repository is known for this workload from Argo CD, Flux or the catalog. Give the full URL.';
  return refusal ?? { error };
}

/** Reads an `entityFile` annotation. A relative path is looked for in each of `repositoryUrls`. */
export function locateEntityFile(
  ctx: Context,
  annotation: string,
  repositoryUrls: readonly string[],
): EntityFileReference {
  if (!ctx.config.github) return { error: 'GitHub is not set up, so the file cannot be fetched' };
  const [target = '', fragment = ''] = annotation.split('#');
  const reference = hasScheme(target) ? locateUrl(ctx, target) : locatePath(ctx, target, repositoryUrls);
  // GitHub adds a fragment such as #L12 to the address of a selected line.
  const selects = fragment !== '' && !/^L\d+(-L\d+)?$/.test(fragment);
  return 'error' in reference || !selects ? reference : { ...reference, fragment: decodeUrlPart(fragment) };
}
