import { Type } from '@sinclair/typebox';
import { SignInOptions } from '../../schemas/access.ts';
import { Data } from '../../schemas/common.ts';
import { Me } from '../../schemas/me.ts';
import {
  formatSessionCookie,
  getSessionToken,
  isOwnNavigation,
  requireOwnOrigin,
} from '../../shared/access/browser.ts';
import { describeCaller } from '../../shared/access/me.ts';
import { leaveOrganization } from '../../shared/access/members.ts';
import { beginSignIn, finishSignIn, signOut, type SignInRedirect } from '../../shared/access/sign-in.ts';
import type { Context } from '../../shared/platform/context.ts';
import { route } from '../../shared/platform/http/route.ts';
import { SignInError } from '../../shared/platform/identity/sign-in-error.ts';
import { isLoopback } from '../../shared/platform/validation.ts';

const redirect = (location: string, cookie?: string) =>
  new Response(null, {
    status: 302,
    headers: { Location: location, ...(cookie && { 'Set-Cookie': cookie }) },
  });

/** These routes are opened in a browser, so a failure redirects to a page that explains it. */
async function runSignInStep(
  ctx: Context,
  headers: Headers,
  step: Promise<SignInRedirect>,
): Promise<Response> {
  try {
    const { location, token } = await step;
    return redirect(location, formatSessionCookie(ctx.config, token));
  } catch (error) {
    if (!(error instanceof SignInError)) throw error;
    const { code, message } = error;
    ctx.log.warn({ code, reason: message, address: headers.get('fastly-client-ip') }, 'Sign-in refused');
    return redirect(
      `/auth-error?${new URLSearchParams({ code, request_id: ctx.requestId ?? '' }).toString()}`,
    );
  }
}

/** A cookie set for localhost would not come back to 127.0.0.1, nor the reverse. */
function isOtherLoopbackHost(url: URL, headers: Headers): boolean {
  const asked = `${url.protocol}//${headers.get('host') ?? url.host}`;
  if (!isLoopback(url) || !URL.canParse(asked)) return false;
  const { hostname, port } = new URL(asked);
  return port === url.port && hostname !== url.hostname;
}

export const signInRoutes = [
  route({
    method: 'GET',
    path: '/auth/options',
    summary: 'How the web app should greet a visitor who is not signed in',
    access: 'public',
    response: Data(SignInOptions),
    handle: ({ ctx }) => ({ data: { auto_redirect: ctx.config.auth?.auto_redirect ?? false } }),
  }),
  route({
    method: 'GET',
    path: '/auth/login',
    summary: 'Send the browser to the identity provider',
    access: 'public',
    rate: 'sign-in',
    status: 302,
    query: Type.Object({
      return_to: Type.Optional(Type.String({ description: 'The page of the portal to open afterwards.' })),
      login_hint: Type.Optional(Type.String({ maxLength: 320 })),
    }),
    handle: ({ ctx, query, url, headers }) =>
      isOtherLoopbackHost(url, headers)
        ? redirect(url.href)
        : runSignInStep(ctx, headers, beginSignIn(ctx, query, getSessionToken(headers))),
  }),
  route({
    method: 'GET',
    path: '/auth/callback',
    summary: 'Finish signing in, on return from the identity provider',
    access: 'public',
    rate: 'sign-in',
    status: 302,
    handle: ({ ctx, platform, url, headers }) =>
      runSignInStep(ctx, headers, finishSignIn(platform, ctx, url, getSessionToken(headers))),
  }),
  route({
    method: 'POST',
    path: '/auth/logout',
    summary: 'End the login, and say where the browser should go next',
    access: 'public',
    response: Data(Type.Object({ redirect_url: Type.String() })),
    async handle({ ctx, platform, headers, responseHeaders }) {
      const token = getSessionToken(headers);
      // Another site's form comes without the cookie, and must not clear it either.
      if (token) {
        requireOwnOrigin(ctx.config, headers);
        responseHeaders.set('Set-Cookie', formatSessionCookie(ctx.config, null));
      }
      return { data: { redirect_url: await signOut(platform, ctx, token) } };
    },
  }),
  route({
    method: 'GET',
    path: '/auth/logout',
    summary:
      "End the login and go to the identity provider's sign-out page. A link from another site asks first.",
    access: 'public',
    status: 302,
    async handle({ ctx, platform, method, headers }) {
      if (method !== 'GET' || !isOwnNavigation(ctx.config, headers)) return redirect('/sign-out');
      return redirect(
        await signOut(platform, ctx, getSessionToken(headers)),
        formatSessionCookie(ctx.config, null),
      );
    },
  }),
  route({
    method: 'GET',
    path: '/me',
    summary: 'Who is calling, and what they may do',
    access: 'signed-in',
    response: Data(Me),
    handle: async ({ ctx }) => ({ data: await describeCaller(ctx) }),
  }),
  route({
    method: 'DELETE',
    path: '/me/organizations/:id',
    summary: 'Leave an organization that lists you as a member',
    access: 'signed-in',
    status: 204,
    handle: ({ platform, ctx, params }) => leaveOrganization(platform, ctx, params.id),
  }),
];
