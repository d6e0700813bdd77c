import { createContext, use } from 'react';
import type { Me } from '../../schemas/me.ts';
import type { Permission } from '../../schemas/permissions.ts';
import { api, chooseOrganization, getChosenOrganization, getStatus, toQueryString } from './api.ts';

export const MeContext = createContext<Me | null>(null);

export function useMe(): Me {
  const me = use(MeContext);
  if (!me) throw new Error('useMe needs a signed-in page');
  return me;
}

export const hasPermission = (me: Me, permission?: Permission) =>
  !permission || me.permissions.includes(permission);
export const useCan = (permission?: Permission) => hasPermission(useMe(), permission);

/** Null when nobody is signed in. */
export async function fetchMe(): Promise<Me | null> {
  try {
    return (await api.get('me')).data;
  } catch (error) {
    const status = getStatus(error);
    if (status === 401) return null;
    if (!getChosenOrganization() || (status !== 403 && status !== 404)) throw error;
    // The organization chosen on an earlier visit is no longer this person's.
    chooseOrganization(null);
    return fetchMe();
  }
}

export const getSignInUrl = (returnTo = location.pathname + location.search + location.hash) =>
  `/api/v1/auth/login${toQueryString({ return_to: returnTo })}`;

export async function signOut(): Promise<void> {
  const { data } = await api.post('auth/logout');
  sessionStorage.clear();
  chooseOrganization(null);
  location.assign(data.redirect_url);
}
