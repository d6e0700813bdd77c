import { keepPreviousData } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Doc, DocPage } from '../../schemas/docs.ts';
import { toEntityPath } from '../../shared/core/reference.ts';
import { useData } from '../app/queries.ts';
import { getDisplayName } from '../ui/entity.tsx';
import { Page } from '../ui/page.tsx';
import { QueryView } from '../ui/states.tsx';

export const DOCS_CRUMB = { label: 'Docs', to: '/docs' };

export const getCrumbs = ({ entity }: Doc) =>
  entity ? [DOCS_CRUMB, { label: getDisplayName(entity), to: toEntityPath(entity) }] : [DOCS_CRUMB];

/** The doc in view stays until the next has arrived, so that the navigation beside it does not blink. */
export const useDoc = (id: string, entity_id?: string) =>
  useData(`docs/${encodeURIComponent(id)}`, { entity_id }, { placeholderData: keepPreviousData });

/** Fetches a doc for its children, and shows a loading or error page until it arrives. */
export function WithDoc({ id, children }: { id: string; children: (doc: DocPage) => ReactNode }) {
  const query = useDoc(id);
  const view = <QueryView query={query}>{children}</QueryView>;
  return query.data ? view : <Page title="Docs">{view}</Page>;
}
