import { useCallback } from 'react';
import { toQueryString, type UrlQuery } from '../app/api.ts';
import type { UrlText } from '../app/api-types.ts';
import { useGo, useSearchString } from '../app/navigation.ts';

/** Filters, tabs and paging kept in the URL, as `?kind=a&kind=b`. */
export function useFilters() {
  const params = new URLSearchParams(useSearchString());
  const go = useGo();

  /** An empty value removes its filter. Any change but one of `offset` returns to the first page. */
  const set = useCallback(
    (changes: UrlQuery, { push = false } = {}) => {
      const now = new URLSearchParams(location.search);
      const kept = Object.fromEntries([...now.keys()].map((name) => [name, now.getAll(name)]));
      const search = toQueryString({ ...kept, ...changes, offset: changes.offset || undefined });
      go(location.pathname + search, { replace: !push, resetScroll: 'offset' in changes });
    },
    [go],
  );
  const setOffset = useCallback((offset: number) => set({ offset }), [set]);

  return {
    get: (name: string) => (params.get(name) ?? '') as UrlText | '',
    all: (name: string) => params.getAll(name) as UrlText[],
    offset: Math.max(0, Number.parseInt(params.get('offset') ?? '') || 0),
    set,
    setOffset,
  };
}
export type UrlFilters = ReturnType<typeof useFilters>;
