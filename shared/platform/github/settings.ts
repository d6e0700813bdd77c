import type { GitHubSettings } from '../../../schemas/config/github.ts';
import type { Context } from '../context.ts';
import { notConfigured } from '../errors.ts';

export function requireGitHubSettings({ config }: Pick<Context, 'config'>): GitHubSettings {
  if (config.github) return config.github;
  throw notConfigured(
    'GitHub is not set up. Add a github section, with organizations and an app or a token.',
  );
}

/** The organization as the settings spell it, or undefined if they do not list it. */
export const findConfiguredOrganization = (
  { config }: Pick<Context, 'config'>,
  login: string,
): string | undefined =>
  config.github?.organizations.find((listed) => listed.toLowerCase() === login.toLowerCase());

/** People often give github.com's web address, which is taken to mean its API. */
export function getApiUrl({ api_url }: GitHubSettings): string {
  const url = api_url.replace(/\/+$/, '');
  return /^https:\/\/(www\.)?github\.com$/i.test(url) ? 'https://api.github.com' : url;
}

export const PUBLIC_GITHUB = 'https://github.com';

/** Where people see the GitHub whose API the settings name. */
export const toWebOrigin = (settings: GitHubSettings | undefined): URL =>
  new URL(settings ? new URL(getApiUrl(settings)).origin.replace('//api.', '//') : PUBLIC_GITHUB);

/** The setting that an operator should look at when GitHub refuses. */
export const getCredentialSetting = ({ app }: GitHubSettings): string =>
  app ? 'github.app' : 'github.token';
