import type { AuthSettings } from '../../../schemas/config/access.ts';
import type { Context } from '../context.ts';
import { PorticoError } from '../errors.ts';
import { HOUR } from '../limits/units.ts';
import type { OidcClient } from './oidc-client.ts';
import { SignInError } from './sign-in-error.ts';

interface Connection {
  client: Promise<OidcClient>;
  secret: string;
  until: number;
}

export function requireAuthSettings({ config }: Pick<Context, 'config'>): AuthSettings {
  if (!config.auth) throw new SignInError('NOT_CONFIGURED', 'portico.yaml has no auth section');
  return config.auth;
}

/** The company's OpenID provider. Its libraries load on first use, since most requests never need them. */
export async function loadOidcClient(ctx: Context): Promise<OidcClient> {
  const settings = requireAuthSettings(ctx);
  const secret = await ctx.secrets
    .get(settings.client_secret, 'auth.client_secret')
    .catch((error: unknown) => {
      throw error instanceof PorticoError
        ? new SignInError('NOT_CONFIGURED', error.message, { cause: error })
        : error;
    });
  const kept = ctx.memoize<{ connection?: Connection }>(loadOidcClient, () => ({}));
  if (kept.connection?.secret === secret && ctx.clock.now() < kept.connection.until)
    return kept.connection.client;

  const client = import('./oidc-client.ts').then(({ OidcClient }) =>
    OidcClient.connect(settings, secret, ctx.config.public_url),
  );
  kept.connection = { client, secret, until: ctx.clock.now() + HOUR };
  client.catch(() => delete kept.connection);
  return client;
}
