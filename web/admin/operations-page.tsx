import { Activity } from 'lucide-react';
import type { Operation } from '../../schemas/operations.ts';
import { usePage } from '../app/queries.ts';
import { Status, type StatusTone } from '../ui/badge.tsx';
import { formatCount, humanize, pluralize } from '../ui/format.ts';
import { Page } from '../ui/page.tsx';
import { PagedList } from '../ui/paged.tsx';
import { Progress } from '../ui/progress.tsx';
import { Empty } from '../ui/states.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { useFilters } from '../ui/use-filters.ts';
import { BackfillButton, CrawlButton, RecrawlAllButton } from './operation-actions.tsx';
import { HeldRemovalsNotice } from './removals-notice.tsx';

const TONES: Record<Operation['status'], StatusTone> = {
  queued: 'neutral',
  running: 'accent',
  paused: 'warning',
  succeeded: 'success',
  failed: 'danger',
};
const ERRORS_SHOWN = 5;

const isActive = ({ status }: Operation) => status === 'queued' || status === 'running';

function OperationRow({ operation }: { operation: Operation }) {
  const { type, status, progress, paused, started_by, created_at } = operation;
  const errors = operation.errors.slice(0, ERRORS_SHOWN);
  return (
    <li className="space-y-2 px-4 py-3">
      <div className="grid grid-cols-[1fr_auto] items-center gap-x-6 gap-y-2 md:grid-cols-[minmax(0,1fr)_6rem_minmax(0,1.3fr)]">
        <div className="min-w-0">
          <p className="font-medium">{humanize(type)}</p>
          <p className="truncate text-xs text-faint">
            <RelativeTime at={created_at} />, by {started_by}
          </p>
        </div>
        <Status tone={TONES[status]}>{humanize(status)}</Status>
        <div className="space-y-1.5 max-md:col-span-2">
          <Progress
            label={`${humanize(type)} progress`}
            value={status === 'queued' ? undefined : progress.done}
            max={progress.total}
            tone={TONES[status]}
          />
          <p className="flex flex-wrap justify-between gap-x-3 text-xs text-faint tabular-nums">
            <span>
              {formatCount(progress.done)} of {pluralize(progress.total, 'step')}
            </span>
            <span>
              {pluralize(operation.github_requests, 'GitHub request')},{' '}
              {pluralize(operation.entity_writes, 'entity', 'entities')} written
            </span>
          </p>
        </div>
      </div>
      {paused && (
        <p className="text-muted">
          Waiting for GitHub’s rate limit. It resumes by itself <RelativeTime at={paused.until} />.
        </p>
      )}
      {errors.map(({ step, message }, at) => (
        <p key={at} className="wrap-anywhere text-muted">
          <span className="font-medium text-danger">{step}:</span> {message}
        </p>
      ))}
      {progress.failed > errors.length && (
        <p className="text-faint">and {pluralize(progress.failed - errors.length, 'more failure')}</p>
      )}
    </li>
  );
}

export function OperationsPage() {
  const filters = useFilters();
  const operations = usePage(
    'admin/operations',
    { offset: filters.offset },
    { refetchInterval: ({ state }) => (state.data?.data.some(isActive) ? 1500 : 30_000) },
  );
  const empty = (
    <Empty icon={Activity} title="Nothing has run yet">
      GitHub is crawled every hour. To start at once, choose Crawl now.
    </Empty>
  );
  return (
    <Page
      title="Operations"
      description="Crawls and index rebuilds of the last two weeks."
      actions={
        <>
          <BackfillButton />
          <RecrawlAllButton />
          <CrawlButton />
        </>
      }
    >
      <div className="space-y-5">
        <HeldRemovalsNotice />
        <PagedList query={operations} empty={empty} label="Operations">
          {(operation) => <OperationRow key={operation.id} operation={operation} />}
        </PagedList>
      </div>
    </Page>
  );
}
