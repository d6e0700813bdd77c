import { Plus } from 'lucide-react';
import type { ScorecardSummary } from '../../schemas/scorecard-api.ts';
import { useData } from '../app/queries.ts';
import { useCan } from '../app/session.ts';
import { Badge } from '../ui/badge.tsx';
import { ButtonLink } from '../ui/button.tsx';
import { Link } from '../ui/link.tsx';
import { Page, Toolbar } from '../ui/page.tsx';
import { QueryView } from '../ui/states.tsx';
import { DataTable, type TableColumn } from '../ui/table.tsx';
import { useFilters } from '../ui/use-filters.ts';
import { OwnerFilter } from './owner-filter.tsx';
import { SCORE_COLUMNS, toPagePath } from './parts.tsx';

export function ScorecardTable({ owner }: { owner: string }) {
  const query = useData('scorecards', { owner });
  const name: TableColumn<ScorecardSummary> = {
    header: 'Scorecard',
    className: 'w-full max-w-0',
    cell: ({ name, title, description, enabled, source }) => (
      <div className="flex items-center gap-2">
        <Link to={toPagePath(name, { owner })} className="truncate font-medium hover:text-accent">
          {title}
        </Link>
        {!enabled && <Badge>Off</Badge>}
        {source.stale && <Badge tone="warning">Stale</Badge>}
        <span className="min-w-0 flex-1 truncate text-faint max-md:hidden">{description}</span>
      </div>
    ),
  };
  return (
    <QueryView query={query}>
      {(rows) => (
        <DataTable
          label="Scorecards"
          columns={[name, ...SCORE_COLUMNS]}
          rows={rows}
          rowKey={(row) => row.name}
        />
      )}
    </QueryView>
  );
}

export function ListPage() {
  const owner = useFilters().get('owner');
  const create = useCan('scorecard:write') && (
    <ButtonLink to="/new-scorecard" variant="primary" icon={Plus}>
      New scorecard
    </ButtonLink>
  );
  return (
    <Page
      title="Scorecards"
      description="The standards that the catalog is measured against."
      actions={create}
    >
      <Toolbar>
        <OwnerFilter />
      </Toolbar>
      <ScorecardTable owner={owner} />
    </Page>
  );
}
