import type { RequestListener } from 'node:http';
import { createToken } from '../../shared/access/secret-token.ts';
import { listen } from '../../shared/platform/local/listen.ts';
import { readDemoDirectory, type DemoPerson } from '../directory.ts';
import type { StandIn } from '../stand-in.ts';

export interface IdentityStandIn extends StandIn {
  url: string;
  /** Changes to this list show in the next sign-in or refresh. */
  people: DemoPerson[];
}

const CLIENT_ID = 'portico-demo';
// The demo is one person's machine, where a load test should measure Portico and not its rate limits.
const UNLIMITED = 10_000_000;

/** A real OpenID provider on loopback that asks for no password. */
export async function startIdentityProvider({
  publicUrl,
}: {
  publicUrl: string;
  dataDir?: string;
}): Promise<IdentityStandIn> {
  const [listener, { people }] = await Promise.all([listen(0), readDemoDirectory()]);
  const { url } = listener;
  const clientSecret = createToken();

  // Loading the library and making a key take longer than the rest of the demo's start.
  let provider: Promise<RequestListener> | undefined;
  listener.answerWith((request, response) => {
    provider ??= import('./provider.ts').then(({ createProvider }) =>
      createProvider({ issuer: url, publicUrl, clientId: CLIENT_ID, clientSecret, people }),
    );
    provider
      .then((answer) => answer(request, response))
      .catch((error) => response.writeHead(500).end(String(error)));
  });

  return {
    url,
    people,
    settings: {
      auth: {
        issuer: url,
        client_id: CLIENT_ID,
        admin_groups: ['portico-admins'],
        role_mappings: {
          'platform-leads': 'platform-engineer',
          engineering: 'developer',
          everyone: 'viewer',
        },
      },
      rate_limits: {
        read_per_minute: UNLIMITED,
        write_per_minute: UNLIMITED,
        costly_per_minute: UNLIMITED,
      },
    },
    secrets: { oidc_client_secret: clientSecret },
    close: () => listener.close(),
  };
}
