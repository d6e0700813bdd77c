import type { Octokit } from 'octokit';
import type { SecretRef } from '../../../schemas/common.ts';
import type { Context } from '../context.ts';
import { notConfigured, UpstreamError } from '../errors.ts';
import { forgetInstallationToken, loadInstallationToken } from './app-token.ts';
import { QuotaMeter, type GitHubQuotas } from './quota.ts';
import { getCredentialSetting, requireGitHubSettings } from './settings.ts';
import { createOctokit } from './transport.ts';

export interface GitHub {
  /** It fails with an `UpstreamError` or `GitHubRateLimitError`. It never waits and never resends. */
  octokit: Octokit;
  /** Throws unless the answer is whole, so that a partial one is never taken for all there is. */
  graphql<Data>(query: string, variables?: Record<string, unknown>): Promise<Data>;
  /** For a caller that can tell, by each error's path, which parts of the answer to trust. */
  graphqlInParts<Data>(query: string, variables: Record<string, unknown>): Promise<GraphqlParts<Data>>;
  /** The requests made through this client. */
  readonly requestCount: number;
  /** As this instance last saw them, by resource: `core` and `graphql`. */
  readonly quotas: GitHubQuotas;
}

export interface GitHubOptions {
  /** For work that can wait: it pauses while the quota is down to its reserve. */
  background?: boolean;
  /** Used in place of the configured credentials. `setting` is where it comes from, for when it is refused. */
  token?: { value: string; setting: string };
}

interface GraphqlAnswer<Data> {
  data?: Data | null;
  errors?: { type?: string; message: string; path?: (string | number)[] }[];
}

interface GraphqlParts<Data> extends GraphqlAnswer<Data> {
  /** Gives the data, or throws as `graphql` would. */
  requireWhole(): Data;
}

function requireWholeAnswer<Data>({ data, errors = [] }: GraphqlAnswer<Data>, setting: string): Data {
  const [first] = errors;
  if (!first && data) return data;
  if (!first) throw new UpstreamError('transient', 'GitHub’s answer held no data. Check github.api_url.');
  const message = `GitHub answered: ${first.message}`;
  if (errors.every(({ type }) => type === 'NOT_FOUND')) throw new UpstreamError('missing', message);
  if (first.type === 'FORBIDDEN' || first.type === 'INSUFFICIENT_SCOPES') {
    throw new UpstreamError('denied', `${message} Check the permissions of ${setting}.`);
  }
  const isTimeout =
    first.type === 'RESOURCE_LIMITS_EXCEEDED' || /went wrong|timeout|timed out/i.test(message);
  throw new UpstreamError(isTimeout ? 'transient' : 'refused', message);
}

/** For `GitHubOptions.token`: a feature's own token, if one is configured. */
export const loadFeatureToken = async (ctx: Context, secret: SecretRef | undefined, setting: string) =>
  secret && { value: await ctx.secrets.get(secret, setting), setting };

/**
 * A client that acts in `organization`: as the App's installation there, or with the personal token.
 *
 *     const { octokit } = await connectGitHub(ctx, 'acme');
 *     const repo = await ignoreMissing(octokit.rest.repos.get({ owner: 'acme', repo: 'shop' }));
 */
export async function connectGitHub(
  ctx: Context,
  organization: string,
  options: GitHubOptions = {},
): Promise<GitHub> {
  const settings = requireGitHubSettings(ctx);
  const org = organization.toLowerCase();
  const app = options.token === undefined ? settings.app : undefined;
  const setting = options.token?.setting ?? getCredentialSetting(settings);
  let requestCount = 0;
  const onRequest = () => void requestCount++;

  async function loadToken(): Promise<string> {
    if (options.token !== undefined) return options.token.value;
    if (app) return loadInstallationToken(ctx, app, org, onRequest);
    if (!settings.token) throw notConfigured('GitHub has no credentials. Set github.app or github.token.');
    return ctx.secrets.get(settings.token, 'github.token');
  }

  // Each installation has a quota of its own, while a token's is shared by all organizations.
  const createMeter = () => new QuotaMeter(ctx.clock);
  const meter =
    options.token === undefined ? ctx.memoize(`github-quota:${app ? org : ''}`, createMeter) : createMeter();
  const octokit = await createOctokit({
    settings,
    setting,
    loadToken,
    meter,
    onRequest,
    reservePercent: options.background ? settings.crawl.quota_reserve_percent : undefined,
    forgetToken: () => app !== undefined && forgetInstallationToken(ctx, org),
  });
  const graphqlUrl = `${octokit.request.endpoint.DEFAULTS.baseUrl.replace(/\/v3$/, '')}/graphql`;

  async function graphqlInParts<Data>(
    query: string,
    variables: Record<string, unknown>,
  ): Promise<GraphqlParts<Data>> {
    const response = await octokit.request({ method: 'POST', url: graphqlUrl, data: { query, variables } });
    const answer = response.data as GraphqlAnswer<Data>;
    return {
      data: answer.data,
      errors: answer.errors,
      requireWhole: () => requireWholeAnswer(answer, setting),
    };
  }

  return {
    octokit,
    graphqlInParts,
    graphql: async <Data>(query: string, variables: Record<string, unknown> = {}) =>
      (await graphqlInParts<Data>(query, variables)).requireWhole(),
    get requestCount() {
      return requestCount;
    },
    quotas: meter.quotas,
  };
}
