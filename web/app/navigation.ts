import { useParams, useRouter, useRouterState } from '@tanstack/react-router';
import { useCallback } from 'react';
import { isRecord } from '../ui/format.ts';

/** Goes to a path of the portal, which may carry a query and a fragment. */
export function useGo() {
  const router = useRouter();
  return useCallback(
    (href: string, options: { replace?: boolean; resetScroll?: boolean } = {}) =>
      void router.navigate({ href, ...options }),
    [router],
  );
}

/** A parameter of the route's path, decoded. */
export function useParam(name: string): string {
  const params: unknown = useParams({ strict: false });
  const value = isRecord(params) ? params[name] : undefined;
  return typeof value === 'string' ? value : '';
}

export const usePathname = (): string => useRouterState({ select: (state) => state.location.pathname });
export const useSearchString = (): string => useRouterState({ select: (state) => state.location.searchStr });

export const isWithinPath = (pathname: string, base: string) =>
  pathname === base || pathname.startsWith(`${base}/`);
