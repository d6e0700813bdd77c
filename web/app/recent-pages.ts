// The docs, molds and teams that a person last opened in this browser. The server remembers entities.

import { useEffect } from 'react';
import { useMe } from './session.ts';

export interface RecentPage {
  kind: string;
  title: string;
  path: string;
}

const MAX_PAGES = 8;

function useStorageKey(): string {
  const me = useMe();
  return `portico.recent:${me.tenant}:${me.id}`;
}

const loadPages = (key: string) => JSON.parse(localStorage.getItem(key) ?? '[]') as RecentPage[];

/** Newest first. */
export const useRecentPages = (): RecentPage[] => loadPages(useStorageKey());

/** Records a recent page once it has a title, so that one which failed to load is not listed. */
export function useNoteVisit(kind: string, title: string | undefined, path: string): void {
  const key = useStorageKey();
  useEffect(() => {
    if (!title) return;
    const others = loadPages(key).filter((page) => page.path !== path);
    localStorage.setItem(key, JSON.stringify([{ kind, title, path }, ...others].slice(0, MAX_PAGES)));
  }, [key, kind, title, path]);
}
