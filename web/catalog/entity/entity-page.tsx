import { useEffect } from 'react';
import type { EntityDetail } from '../../../schemas/catalog-api.ts';
import { toEntityPath } from '../../../shared/core/reference.ts';
import { api, toQueryString } from '../../app/api.ts';
import { useContributions } from '../../app/contributions.ts';
import { useGo } from '../../app/navigation.ts';
import { refresh } from '../../app/queries.ts';
import { Badge } from '../../ui/badge.tsx';
import { Boundary } from '../../ui/boundary.tsx';
import { getDisplayName, KindIcon } from '../../ui/entity.tsx';
import { humanize } from '../../ui/format.ts';
import { Page } from '../../ui/page.tsx';
import { Loading } from '../../ui/states.tsx';
import { Tabs } from '../../ui/tabs.tsx';
import { useFilters } from '../../ui/use-filters.ts';
import { InferredMark } from '../marks.tsx';
import { EntityActions } from './actions.tsx';
import { ContributedCards } from './contributed-cards.tsx';
import { Overview } from './overview.tsx';
import { CATALOG_CRUMB, RoutedEntity } from './routed-entity.tsx';

const OVERVIEW = { id: 'overview', label: 'Overview', component: Overview };

function useNoteVisit(id: string): void {
  useEffect(() => {
    // Failing to record a visit is not worth an error message.
    api.put(`catalog/recent/${id}`).then(
      () => refresh('catalog/recent'),
      () => undefined,
    );
  }, [id]);
}

function EntityView({ detail }: { detail: EntityDetail }) {
  const { entity } = detail;
  const go = useGo();
  const wanted = useFilters().get('tab');
  const contributed = useContributions('entityTabs').filter((tab) => tab.appliesTo?.(entity) ?? true);
  const tab = contributed.find(({ id }) => id === wanted) ?? OVERVIEW;
  // Whatever else is in the query belongs to the tab that is being left.
  const open = (id: string) =>
    go(toEntityPath(entity) + toQueryString({ tab: id === OVERVIEW.id ? null : id }), { resetScroll: false });
  useNoteVisit(entity.id);
  return (
    <Page
      title={getDisplayName(entity)}
      description={
        entity.description && <p className="line-clamp-6 whitespace-pre-line">{entity.description}</p>
      }
      crumbs={[CATALOG_CRUMB, { label: humanize(entity.kind), to: `/catalog?kind=${entity.kind}` }]}
      leading={
        <span className="mt-1 grid size-10 shrink-0 place-items-center rounded-lg bg-accent-soft">
          <KindIcon kind={entity.kind} className="size-5 text-accent" />
        </span>
      }
      badges={
        <>
          {entity.inferred && <InferredMark />}
          {detail.sources.some((source) => source.active && source.stale) && (
            <Badge tone="warning">Stale</Badge>
          )}
          <ContributedCards column="header" entity={entity} detail={detail} />
        </>
      }
      actions={<EntityActions entity={entity} detail={detail} />}
    >
      <Tabs label="About this entity" tabs={[OVERVIEW, ...contributed]} value={tab.id} onChange={open}>
        <Boundary key={tab.id} fallback={<Loading />}>
          <tab.component entity={entity} detail={detail} />
        </Boundary>
      </Tabs>
    </Page>
  );
}

export function EntityPage() {
  return <RoutedEntity>{(detail) => <EntityView key={detail.entity.id} detail={detail} />}</RoutedEntity>;
}
