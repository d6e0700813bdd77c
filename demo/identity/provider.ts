import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import type { Configuration, default as Provider } from 'oidc-provider';
import { createToken } from '../../shared/access/secret-token.ts';
import { getErrorMessage } from '../../shared/platform/errors.ts';
import type { DemoPerson } from '../directory.ts';
import { getRsaKey } from '../rsa-key.ts';
import { createMemoryAdapter } from './memory.ts';
import { renderErrorPage, renderSignInPage, renderSignOutPage } from './pages.ts';

interface Options {
  issuer: string;
  publicUrl: string;
  clientId: string;
  clientSecret: string;
  people: DemoPerson[];
}

const HOUR_SECONDS = 3600;
const DAY_SECONDS = 24 * HOUR_SECONDS;
const SESSION_COOKIE = 'acme_session';

/** On Node 20, where it works, the library prints a notice as it loads that it prefers a later one. */
async function loadQuietly(): Promise<typeof Provider> {
  const { warn } = console;
  console.warn = (...words: unknown[]) =>
    String(words[0]).includes('Unsupported runtime') ? undefined : warn(...words);
  try {
    return (await import('oidc-provider')).default;
  } finally {
    console.warn = warn;
  }
}

function buildConfiguration({ publicUrl, clientId, clientSecret, people }: Options): Configuration {
  return {
    adapter: createMemoryAdapter,
    jwks: { keys: [getRsaKey().export({ format: 'jwk' })] },
    cookies: { keys: [createToken()], names: { session: SESSION_COOKIE } },
    clients: [
      {
        client_id: clientId,
        client_secret: clientSecret,
        grant_types: ['authorization_code', 'refresh_token'],
        redirect_uris: [`${publicUrl}/api/v1/auth/callback`],
        post_logout_redirect_uris: [publicUrl],
      },
    ],
    claims: { openid: ['sub'], profile: ['name'], email: ['email', 'email_verified'], groups: ['groups'] },
    findAccount(_request, sub) {
      const person = people.find(({ id }) => id === sub);
      return person && { accountId: sub, claims: () => ({ ...person, sub, email_verified: true }) };
    },
    pkce: { required: () => true },
    issueRefreshToken: () => true,
    rotateRefreshToken: true,
    expiresWithSession: () => false,
    clientBasedCORS: () => false,
    features: {
      devInteractions: { enabled: false },
      revocation: { enabled: true, allowedPolicy: () => true },
      rpInitiatedLogout: {
        logoutSource: async (request, form) => void (request.body = await renderSignOutPage(form)),
        postLogoutSuccessSource: (request) => request.redirect(publicUrl),
      },
    },
    async renderError(request, { error, error_description }) {
      request.type = 'html';
      request.body = await renderErrorPage(error_description ?? error, publicUrl);
    },
    ttl: {
      AccessToken: HOUR_SECONDS,
      IdToken: HOUR_SECONDS,
      Interaction: HOUR_SECONDS,
      Grant: DAY_SECONDS,
      RefreshToken: DAY_SECONDS,
      Session: DAY_SECONDS,
    },
  };
}

/** Signs in whoever was clicked or hinted at, or else shows the people to choose from. */
async function interact(
  provider: Provider,
  options: Options,
  request: IncomingMessage,
  response: ServerResponse,
) {
  const { params } = await provider.interactionDetails(request, response);
  const wanted = new URL(request.url ?? '/', options.issuer).searchParams.get('as') ?? params.login_hint;
  const person = options.people.find(({ email }) => email.toLowerCase() === String(wanted).toLowerCase());
  if (!person) return sendPage(response, 200, await renderSignInPage(options.people));
  const grant = new provider.Grant({ accountId: person.id, clientId: options.clientId });
  grant.addOIDCScope(String(params.scope));
  const result = { login: { accountId: person.id }, consent: { grantId: await grant.save() } };
  await provider.interactionFinished(request, response, result);
}

function sendPage(response: ServerResponse, status: number, page: string): void {
  response
    .writeHead(status, { 'Content-Type': 'text/html; charset=utf-8', 'Cache-Control': 'no-store' })
    .end(page);
}

export async function createProvider(options: Options): Promise<RequestListener> {
  const Library = await loadQuietly();
  const provider = new Library(options.issuer, buildConfiguration(options));
  const answer = provider.callback();
  return (request, response) => {
    if (request.url?.startsWith('/interaction/')) {
      void interact(provider, options, request, response).catch(async (error: unknown) =>
        sendPage(response, 400, await renderErrorPage(getErrorMessage(error), options.publicUrl)),
      );
      return;
    }
    // Each sign-in starts afresh, so that one browser can try each person in turn.
    if (request.url?.startsWith('/auth')) {
      const cookies = request.headers.cookie?.split(/;\s*/) ?? [];
      request.headers.cookie = cookies.filter((cookie) => !cookie.startsWith(SESSION_COOKIE)).join('; ');
    }
    void answer(request, response);
  };
}
