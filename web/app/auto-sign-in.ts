import type { Me } from '../../schemas/me.ts';
import { api } from './api.ts';
import { fetchMe, getSignInUrl } from './session.ts';

/** Set on redirecting to the provider and cleared once signed in, so that a failure cannot loop. */
const UNFINISHED_KEY = 'portico.signing-in';

export const hasJustSignedOut = () => new URLSearchParams(location.search).has('signed_out');

async function shouldRedirect(): Promise<boolean> {
  if (hasJustSignedOut() || sessionStorage.getItem(UNFINISHED_KEY)) return false;
  const answer = await api.get('auth/options').catch(() => undefined);
  return answer?.data.auto_redirect ?? false;
}

/** Null for a visitor who should see the welcome page. Never settles for one who is sent to the provider. */
export async function fetchMeOrSignIn(): Promise<Me | null> {
  const me = await fetchMe();
  if (me) sessionStorage.removeItem(UNFINISHED_KEY);
  if (me || !(await shouldRedirect())) return me;
  sessionStorage.setItem(UNFINISHED_KEY, 'true');
  location.replace(getSignInUrl());
  return new Promise(() => {});
}
