import type { ReactNode } from 'react';
import type { EntityDetail } from '../../../schemas/catalog-api.ts';
import { getStatus } from '../../app/api.ts';
import { useParam } from '../../app/navigation.ts';
import { useData } from '../../app/queries.ts';
import { Page } from '../../ui/page.tsx';
import { QueryView } from '../../ui/states.tsx';

export const CATALOG_CRUMB = { label: 'Catalog', to: '/catalog' };

/** Fetches the entity that the URL names, and shows a loading or error page until it arrives. */
export function RoutedEntity({ children }: { children: (detail: EntityDetail) => ReactNode }) {
  const [kind, namespace, name] = [useParam('kind'), useParam('namespace'), useParam('name')];
  const query = useData(
    `catalog/entities/by-name/${encodeURIComponent(kind)}/${encodeURIComponent(namespace)}/${encodeURIComponent(name)}`,
  );
  if (query.data && getStatus(query.error) !== 404) return children(query.data);
  return (
    <Page title={name} crumbs={[CATALOG_CRUMB]}>
      <QueryView query={query}>{children}</QueryView>
    </Page>
  );
}
