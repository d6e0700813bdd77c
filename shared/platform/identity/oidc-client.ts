import * as oidc from 'openid-client';
import type { ServerMetadata } from 'openid-client';
import type { AuthSettings } from '../../../schemas/config/access.ts';
import { API_BASE } from '../http/route.ts';
import {
  canDecideAccess,
  isComplete,
  mergeClaims,
  toIdentity,
  type OidcClaims,
  type OidcIdentity,
} from './claims.ts';
import { discoverProvider } from './discovery.ts';
import { describeOidcError, isLoginEnded, toSignInError } from './failures.ts';
import { SignInError } from './sign-in-error.ts';
import { createSignatureChecker } from './signature.ts';

const isKeycloak = ({ authorization_endpoint }: ServerMetadata): boolean =>
  authorization_endpoint?.endsWith('/protocol/openid-connect/auth') ?? false;

/** Keycloak gives paths. Only a top-level group also gets its name, since a subgroup anywhere may share one. */
const addTopLevelNames = (paths: string[]): string[] =>
  [...new Set(paths.flatMap((path) => (/^\/[^/]+$/.test(path) ? [path, path.slice(1)] : [path])))].sort();

/** The secrets of one trip to the provider and back. */
export interface OidcChallenge {
  state: string;
  nonce: string;
  verifier: string;
}

export interface OidcTokens {
  idToken: string | undefined;
  refreshToken: string | undefined;
  /** What the provider granted at sign-in, if it said. */
  scope?: string;
}

/** Reading the identity is a second step, so that a rotated refresh token can be saved even if that fails. */
export interface OidcGrant extends OidcTokens {
  fetchIdentity(): Promise<OidcIdentity | undefined>;
}

export class OidcClient {
  private constructor(
    private readonly client: oidc.Configuration,
    private readonly checkSignature: (idToken: string) => Promise<void>,
    private readonly settings: AuthSettings,
    private readonly publicUrl: string,
  ) {}

  static async connect(settings: AuthSettings, secret: string, publicUrl: string): Promise<OidcClient> {
    const { client, jwksUrl } = await discoverProvider(settings, secret);
    return new OidcClient(client, createSignatureChecker(jwksUrl), settings, publicUrl);
  }

  async buildAuthorizationUrl(
    { state, nonce, verifier }: OidcChallenge,
    loginHint: string | undefined,
  ): Promise<string> {
    const server = this.client.serverMetadata();
    // Keycloak gives a refresh token anyway, and answers offline_access by ending its single sign-on.
    const useful = isKeycloak(server) ? ['groups'] : ['groups', 'offline_access'];
    const optional = useful.filter((scope) => server.scopes_supported?.includes(scope));
    const extra = Object.entries(this.settings.authorization_params);
    const scopes = new Set(['openid', ...(this.settings.scopes ?? ['profile', 'email', ...optional])]);
    return oidc.buildAuthorizationUrl(this.client, {
      ...Object.fromEntries(extra.map(([name, value]) => [name, String(value)])),
      redirect_uri: this.callbackUrl,
      scope: [...scopes].join(' '),
      state,
      nonce,
      code_challenge: await oidc.calculatePKCECodeChallenge(verifier),
      code_challenge_method: 'S256',
      ...(loginHint && { login_hint: loginHint }),
    }).href;
  }

  /** `search` is the query string that the provider sent the browser back with. */
  async exchangeCode(search: string, { state, nonce, verifier }: OidcChallenge): Promise<OidcGrant> {
    const checks = { expectedState: state, expectedNonce: nonce, pkceCodeVerifier: verifier };
    try {
      return this.toGrant(
        await oidc.authorizationCodeGrant(this.client, new URL(this.callbackUrl + search), checks),
      );
    } catch (error) {
      throw toSignInError(error);
    }
  }

  /** Undefined when the provider no longer honours the token. */
  async refresh(refreshToken: string, scope?: string): Promise<OidcGrant | undefined> {
    // Okta sends a new ID token only when asked for openid, and others refuse a scope that they did not grant.
    const parameters = scope?.split(' ').includes('openid') ? { scope } : undefined;
    try {
      return this.toGrant(await oidc.refreshTokenGrant(this.client, refreshToken, parameters));
    } catch (error) {
      if (isLoginEnded(error)) return undefined;
      throw toSignInError(error);
    }
  }

  /** Does nothing at a provider that cannot revoke, such as Entra. */
  async revoke(refreshToken: string): Promise<void> {
    if (!this.client.serverMetadata().revocation_endpoint) return;
    await oidc.tokenRevocation(this.client, refreshToken, { token_type_hint: 'refresh_token' });
  }

  /** Undefined for a provider that has no such page. */
  buildEndSessionUrl(idToken: string | undefined): string | undefined {
    if (!this.client.serverMetadata().end_session_endpoint) return undefined;
    const parameters = {
      post_logout_redirect_uri: this.publicUrl,
      ...(idToken && { id_token_hint: idToken }),
    };
    return oidc.buildEndSessionUrl(this.client, parameters).href;
  }

  private get callbackUrl(): string {
    return `${this.publicUrl}${API_BASE}/auth/callback`;
  }

  private toGrant(answer: oidc.TokenEndpointResponse & oidc.TokenEndpointResponseHelpers): OidcGrant {
    const { id_token: idToken, refresh_token: refreshToken, access_token: accessToken, scope } = answer;
    const fetchIdentity = async () => {
      const claims = answer.claims();
      if (!idToken || !claims) return undefined;
      await this.checkSignature(idToken);
      const found = await this.readIdentity(accessToken, claims);
      const hasPaths = isKeycloak(this.client.serverMetadata());
      return found.groups && hasPaths ? { ...found, groups: addTopLevelNames(found.groups) } : found;
    };
    return { idToken, refreshToken, scope, fetchIdentity };
  }

  private async readIdentity(accessToken: string, claims: OidcClaims): Promise<OidcIdentity> {
    const { client, settings } = this;
    const isEnough = canDecideAccess(claims, settings);
    if ((isEnough && isComplete(claims)) || !client.serverMetadata().userinfo_endpoint)
      return toIdentity(claims, settings);
    try {
      const userinfo = await oidc.fetchUserInfo(client, accessToken, claims.sub);
      return toIdentity(mergeClaims(claims, userinfo), settings);
    } catch (error) {
      // A missing name is no reason to turn someone away.
      if (isEnough) return { ...toIdentity(claims, settings), isPartial: true };
      throw new SignInError('PROVIDER_ERROR', `The userinfo endpoint failed: ${describeOidcError(error)}`, {
        cause: error,
      });
    }
  }
}
