import { Play } from 'lucide-react';
import type { RunSummary } from '../../schemas/forge-api.ts';
import { hasEnded } from '../../shared/forge/status.pure.ts';
import { usePage } from '../app/queries.ts';
import { useCan } from '../app/session.ts';
import { Badge, Status } from '../ui/badge.tsx';
import { ButtonLink } from '../ui/button.tsx';
import { Select } from '../ui/form.tsx';
import { Link } from '../ui/link.tsx';
import { Page, Toolbar } from '../ui/page.tsx';
import { PagedTable } from '../ui/paged.tsx';
import { MineSwitch } from '../ui/segmented.tsx';
import { Empty } from '../ui/states.tsx';
import type { TableColumn } from '../ui/table.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { useFilters } from '../ui/use-filters.ts';
import { RUN_STATUSES } from './run-status.ts';
import { getRunSubject } from './values.tsx';

const COLUMNS: TableColumn<RunSummary>[] = [
  {
    header: 'Mold',
    className: 'w-full max-w-0 max-sm:py-2 max-sm:wrap-anywhere sm:truncate',
    cell: (run) => (
      <>
        <Link to={`/runs/${run.id}`} className="mr-2 font-medium hover:text-accent">
          {run.mold_title}
        </Link>
        {run.dry_run && <Badge className="mr-2">Dry run</Badge>}
        <span className="truncate text-faint max-sm:block">{getRunSubject(run)}</span>
      </>
    ),
  },
  {
    header: 'Status',
    cell: ({ status }) => <Status tone={RUN_STATUSES[status].tone}>{RUN_STATUSES[status].label}</Status>,
  },
  {
    header: 'Requested by',
    hideBelow: 'md',
    className: 'whitespace-nowrap text-muted',
    cell: (run) => run.requested_by.name,
  },
  {
    header: 'When',
    hideBelow: 'sm',
    className: 'whitespace-nowrap text-muted',
    cell: (run) => <RelativeTime at={run.created_at} />,
  },
];

const STATUS_OPTIONS = Object.entries(RUN_STATUSES).map(([value, { label }]) => ({ value, label }));

export function RunsPage() {
  const filters = useFilters();
  const seesAll = useCan('template:manage');
  const [status, mine] = [filters.get('status'), filters.get('mine')];
  const runs = usePage(
    'forge/runs',
    { status, mine, offset: filters.offset },
    {
      refetchInterval: ({ state }) =>
        !!state.data?.data.some((run) => !hasEnded(run) && run.status !== 'pending_approval') && 5000,
    },
  );
  const empty = (
    <Empty
      icon={Play}
      title={status ? 'No run has this status' : 'No runs yet'}
      action={<ButtonLink to="/molds">Browse molds</ButtonLink>}
    >
      Fill in a mold's form, and follow its run here.
    </Empty>
  );
  return (
    <Page
      title="Runs"
      description={seesAll ? 'What has been run from molds.' : 'What you have run from molds.'}
    >
      <Toolbar>
        {seesAll && (
          <MineSwitch
            of="runs"
            isMine={mine === 'true'}
            onChange={(isMine) => filters.set({ mine: isMine || null })}
          />
        )}
        <Select
          aria-label="Status"
          placeholder="Any status"
          options={STATUS_OPTIONS}
          value={status}
          onChange={(value) => filters.set({ status: value })}
        />
      </Toolbar>
      <PagedTable query={runs} empty={empty} label="Runs" columns={COLUMNS} rowKey={({ id }) => id} />
    </Page>
  );
}
