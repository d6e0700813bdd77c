import * as oidc from 'openid-client';
import type { AuthSettings } from '../../../schemas/config/access.ts';
import { accessLimits } from '../limits/access.ts';
import { SECOND } from '../limits/units.ts';
import { isLoopback } from '../validation.ts';
import { describeOidcError } from './failures.ts';
import { SignInError } from './sign-in-error.ts';

const createClientAuth =
  ({ client_auth_method: chosen, client_id }: AuthSettings, secret: string): oidc.ClientAuth =>
  (server, client, body, headers) => {
    // The standard's default, which a provider that lists no methods must take.
    const offered = server.token_endpoint_auth_methods_supported ?? ['client_secret_basic'];
    if (!(chosen ? [chosen] : offered).includes('client_secret_basic'))
      return oidc.ClientSecretPost(secret)(server, client, body, headers);
    // The library also escapes `-`, `.`, `_` and `~`, which no provider needs and Google does not decode.
    headers.set('authorization', `Basic ${btoa([client_id, secret].map(encodeURIComponent).join(':'))}`);
  };

/** Reads the provider's description of itself. Plain HTTP is for a provider on this machine only. */
export async function discoverProvider(settings: AuthSettings, secret: string) {
  const issuer = new URL(settings.issuer);
  const isLocal = isLoopback(issuer);
  try {
    const client = await oidc.discovery(
      issuer,
      settings.client_id,
      undefined,
      createClientAuth(settings, secret),
      {
        timeout: accessLimits.providerTimeoutMs / SECOND,
        execute: isLocal ? [oidc.allowInsecureRequests] : [],
      },
    );
    const jwksUrl = new URL(client.serverMetadata().jwks_uri ?? '');
    if (jwksUrl.protocol !== 'https:' && !(isLocal && isLoopback(jwksUrl)))
      throw new Error('jwks_uri is not https');
    return { client, jwksUrl };
  } catch (error) {
    throw new SignInError(
      'INVALID_DOMAIN',
      `auth.issuer, ${settings.issuer}, cannot be used: ${describeOidcError(error)}`,
      { cause: error },
    );
  }
}
