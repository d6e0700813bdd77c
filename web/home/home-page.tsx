import { useContributions } from '../app/contributions.ts';
import type { HomeCard } from '../app/feature.ts';
import { useMe } from '../app/session.ts';
import { Boundary } from '../ui/boundary.tsx';
import { Columns, Page } from '../ui/page.tsx';

export function HomePage() {
  const me = useMe();
  const cards = useContributions('homeCards');
  const renderColumn = (column: HomeCard['column']) =>
    cards
      .filter((card) => (card.column ?? 'main') === column)
      .map((card) => (
        <Boundary key={card.id}>
          <card.component />
        </Boundary>
      ));
  return (
    <Page
      title="Home"
      description={`Welcome, ${me.name}. Here is what you own, and what is waiting for you.`}
    >
      <div className="space-y-5">
        {renderColumn('top')}
        <Columns side={renderColumn('side')}>{renderColumn('main')}</Columns>
      </div>
    </Page>
  );
}
