import { keepPreviousData } from '@tanstack/react-query';
import { Pencil } from 'lucide-react';
import type { ScorecardDetail } from '../../schemas/scorecard-api.ts';
import { useParam } from '../app/navigation.ts';
import { useData } from '../app/queries.ts';
import { useCan } from '../app/session.ts';
import { Badge } from '../ui/badge.tsx';
import { ButtonLink } from '../ui/button.tsx';
import { Card, Fact, Facts } from '../ui/card.tsx';
import { Code } from '../ui/code.tsx';
import { formatCount, pluralize } from '../ui/format.ts';
import { ExternalLink, Link } from '../ui/link.tsx';
import { Notice } from '../ui/notice.tsx';
import { Columns, Page } from '../ui/page.tsx';
import { Segmented } from '../ui/segmented.tsx';
import { QueryView } from '../ui/states.tsx';
import { Tabs } from '../ui/tabs.tsx';
import { useFilters } from '../ui/use-filters.ts';
import { OwnerFilter } from './owner-filter.tsx';
import { Percent, SCORECARDS_CRUMB, toApiPath, toPagePath } from './parts.tsx';
import { EntityTable, RuleTable, TeamTable } from './tables.tsx';
import { TrendChart } from './trend-chart.tsx';

interface Props {
  scorecard: ScorecardDetail;
}

const Definition = ({ scorecard }: Props) => <Code code={scorecard.content} language="yaml" lineNumbers />;

const RULES = { id: 'rules', label: 'Rules', component: RuleTable };
const TABS = [
  RULES,
  { id: 'teams', label: 'Teams', component: TeamTable },
  { id: 'entities', label: 'Entities', component: EntityTable },
  { id: 'definition', label: 'Definition', component: Definition },
];
const PERIODS = [
  { value: '30', label: 'Month' },
  { value: '90', label: 'Quarter' },
  { value: '365', label: 'Year' },
];

function Trend({ scorecard }: Props) {
  const filters = useFilters();
  const days = filters.get('days') || '30';
  const query = useData(
    `${toApiPath(scorecard.name)}/trend`,
    { owner: filters.get('owner'), days },
    { placeholderData: keepPreviousData },
  );
  const period = (
    <Segmented
      label="Period"
      options={PERIODS}
      value={days}
      onChange={(value) => filters.set({ days: value })}
    />
  );
  return (
    <Card title="Trend" actions={period}>
      <QueryView query={query}>{(points) => <TrendChart points={points} />}</QueryView>
    </Card>
  );
}

function Today({ scorecard: { percent, levels, entities, source } }: Props) {
  return (
    <Card
      title="Today"
      actions={<span className="text-faint">{pluralize(entities, 'entity', 'entities')}</span>}
    >
      <Facts>
        <Fact label="Average">
          <Percent value={percent} />
        </Fact>
        {levels.toReversed().map(({ level, entities: count }) => (
          <Fact key={level ?? ''} label={level ?? 'No level'}>
            {formatCount(count)}
          </Fact>
        ))}
        <Fact label="Source">
          {source.url ? (
            <ExternalLink href={source.url} title={source.label} className="link">
              {source.label.split('/').at(-1)}
            </ExternalLink>
          ) : (
            source.label
          )}
        </Fact>
      </Facts>
    </Card>
  );
}

function Report({ scorecard }: Props) {
  const filters = useFilters();
  const tab = TABS.find(({ id }) => id === filters.get('tab')) ?? RULES;
  return (
    <div className="space-y-5">
      {scorecard.source.stale && (
        <Notice tone="warning" title="Its file is broken, so the last good version is in use">
          <Link to="/problems" className="link">
            See what is wrong
          </Link>
        </Notice>
      )}
      <Columns side={<Today scorecard={scorecard} />}>
        <Trend scorecard={scorecard} />
      </Columns>
      <Tabs
        label="Results"
        tabs={TABS}
        value={tab.id}
        onChange={(id) => filters.set({ tab: id, failing: '' })}
      >
        <tab.component scorecard={scorecard} />
      </Tabs>
    </div>
  );
}

export function ScorecardPage() {
  const name = useParam('name');
  const query = useData(
    toApiPath(name),
    { owner: useFilters().get('owner') },
    { placeholderData: keepPreviousData },
  );
  const scorecard = query.data;
  const mayEdit = useCan('scorecard:write') && scorecard?.source.type !== 'file';
  const actions = scorecard && (
    <>
      <OwnerFilter />
      {mayEdit && (
        <ButtonLink to={`${toPagePath(name)}/edit`} icon={Pencil}>
          Edit
        </ButtonLink>
      )}
    </>
  );
  return (
    <Page
      title={scorecard?.title ?? name}
      description={scorecard?.description}
      crumbs={[SCORECARDS_CRUMB]}
      badges={scorecard?.enabled === false && <Badge>Off</Badge>}
      actions={actions}
    >
      <QueryView query={query}>{(data) => <Report scorecard={data} />}</QueryView>
    </Page>
  );
}
