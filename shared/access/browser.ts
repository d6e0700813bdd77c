// What a browser sends, and how far it can be trusted.

import type { Config } from '../../schemas/config/index.ts';
import { PorticoError } from '../platform/errors.ts';
import { accessLimits } from '../platform/limits/access.ts';

export const getSessionToken = (headers: Headers): string | undefined =>
  /(?:^|;\s*)__session=([\w-]{43})(?:;|$)/.exec(headers.get('cookie') ?? '')?.[1];

/** A `Set-Cookie` value; null clears the cookie. Firebase Hosting passes on no cookie of another name. */
export function formatSessionCookie({ public_url }: Config, token: string | null): string {
  // Strict would keep the cookie from the provider's redirect back to us.
  const attributes = [`__session=${token ?? ''}`, 'Path=/', 'HttpOnly', 'SameSite=Lax'];
  if (public_url.startsWith('https:')) attributes.push('Secure');
  if (token === null) attributes.push('Max-Age=0');
  return attributes.join('; ');
}

export function requireOwnOrigin({ public_url }: Config, headers: Headers): void {
  if (headers.get('origin') === public_url) return;
  const message = `A change made with a browser login must come from ${public_url}. Programs use an API key.`;
  throw new PorticoError(403, 'INVALID_ORIGIN', message);
}

/** Whether a GET was the person's own doing, and not that of another site or a prefetch. */
export function isOwnNavigation({ public_url }: Config, headers: Headers): boolean {
  if (headers.has('sec-purpose')) return false;
  const site = headers.get('sec-fetch-site');
  if (site) return site === 'same-origin' || site === 'none';
  const from = headers.get('origin') ?? headers.get('referer');
  return from === null || `${from}/`.startsWith(`${public_url}/`);
}

/** The path to open after signing in: `wanted` if it is on our origin, else the home page. */
export function toSafeReturnPath({ public_url }: Config, wanted = '/'): string {
  if (wanted.length > accessLimits.returnToLength || !URL.canParse(wanted, public_url)) return '/';
  const { origin, protocol, pathname, search, hash } = new URL(wanted, public_url);
  // A path that starts with two slashes names another host, and one under auth would undo the sign-in.
  const isOurs =
    origin === public_url && protocol.startsWith('http') && !/^\/(\/|api\/v1\/auth\/)/.test(pathname);
  return isOurs ? pathname + search + hash : '/';
}
