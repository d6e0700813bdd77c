import type { ReactNode } from 'react';
import { useData, usePage } from '../app/queries.ts';
import { useRecentPages } from '../app/recent-pages.ts';
import { ButtonLink } from '../ui/button.tsx';
import { Card, CardLink, Row, Rows } from '../ui/card.tsx';
import { EntityLink, LifecycleStatus } from '../ui/entity.tsx';
import { humanize } from '../ui/format.ts';
import { Link } from '../ui/link.tsx';
import { ShowMore } from '../ui/show-more.tsx';
import { Empty, QueryView } from '../ui/states.tsx';
import { EntityName } from './columns.tsx';
import { ProblemRow } from './problem-row.tsx';

export function OwnedCard() {
  const owned = usePage('catalog/entities', { mine: true, sort: 'tier', limit: 8 });
  const empty = (
    <Empty title="You own nothing yet" action={<ButtonLink to="/catalog">Browse the catalog</ButtonLink>}>
      An entity appears here when it names you, or one of your teams, as its owner.
    </Empty>
  );
  return (
    <Card
      title="Owned by you and your teams"
      count={owned.data?.pagination.total}
      actions={<CardLink to="/catalog?mine=true" />}
      flush
    >
      <QueryView query={owned} empty={empty}>
        {({ data }) => (
          <Rows>
            {data.map((entity) => (
              <Row key={entity.id}>
                <EntityName entity={entity} />
                <span className="w-26 shrink-0 text-muted">
                  <LifecycleStatus lifecycle={entity.lifecycle} />
                </span>
              </Row>
            ))}
          </Rows>
        )}
      </QueryView>
    </Card>
  );
}

export function ProblemsCard() {
  const problems = usePage('catalog/problems', { mine: true, limit: 4 });
  return (
    <Card
      title="Your problems"
      count={problems.data?.pagination.total}
      actions={<CardLink to="/problems" />}
      flush
    >
      <QueryView
        query={problems}
        empty={
          <Empty title="Nothing for you to fix">If one of your manifests breaks, you will see it here.</Empty>
        }
      >
        {({ data }) => (
          <Rows>
            {data.map((problem, at) => (
              <ProblemRow key={at} problem={problem} brief />
            ))}
          </Rows>
        )}
      </QueryView>
    </Card>
  );
}

type BookmarksPath = 'catalog/stars' | 'catalog/recent';

function Bookmarks({ title, path, empty }: { title: string; path: BookmarksPath; empty: ReactNode }) {
  const bookmarks = useData(path);
  return (
    <Card title={title} flush>
      <QueryView query={bookmarks} empty={empty}>
        {(entities) => (
          <Rows>
            <ShowMore items={entities}>
              {(entity) => (
                <Row key={entity.id}>
                  <EntityLink entity={entity} />
                  <span className="ml-auto shrink-0 text-xs text-faint">{humanize(entity.kind)}</span>
                </Row>
              )}
            </ShowMore>
          </Rows>
        )}
      </QueryView>
    </Card>
  );
}

export function StarsCard() {
  return (
    <Bookmarks
      title="Starred"
      path="catalog/stars"
      empty={<Empty title="No stars yet">Star an entity to keep it within reach.</Empty>}
    />
  );
}

export function RecentCard() {
  return (
    <Bookmarks
      title="Recent entities"
      path="catalog/recent"
      empty={<Empty title="Nothing yet">Entities that you open are listed here.</Empty>}
    />
  );
}

export function RecentPagesCard() {
  const pages = useRecentPages();
  if (pages.length === 0) return null;
  return (
    <Card title="Recent pages" flush>
      <Rows>
        {pages.map(({ kind, title, path }) => (
          <Row key={path}>
            <Link to={path} className="truncate font-medium hover:underline">
              {title}
            </Link>
            <span className="ml-auto shrink-0 text-xs text-faint">{kind}</span>
          </Row>
        ))}
      </Rows>
    </Card>
  );
}
