import { CircleCheck } from 'lucide-react';
import type { Job } from '../../schemas/operations.ts';
import { api } from '../app/api.ts';
import { useAction, usePage } from '../app/queries.ts';
import { Button } from '../ui/button.tsx';
import { CopyButton } from '../ui/copy-button.tsx';
import { humanize, pluralize } from '../ui/format.ts';
import { Page, Toolbar } from '../ui/page.tsx';
import { PagedList } from '../ui/paged.tsx';
import { Segmented } from '../ui/segmented.tsx';
import { Empty } from '../ui/states.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { useFilters } from '../ui/use-filters.ts';

const FAILED = { value: 'failed', label: 'Failed', empty: 'No failed jobs' } as const;
const VIEWS = [
  FAILED,
  { value: 'pending', label: 'Waiting', empty: 'No job is waiting' },
  { value: 'running', label: 'Running', empty: 'No job is running' },
] as const;

function FailureActions({ id }: { id: string }) {
  const refreshes = ['admin/jobs'];
  const retry = useAction(() => api.post(`admin/jobs/${id}/retry`, {}), {
    refreshes,
    done: 'The job will run again',
  });
  const dismiss = useAction(() => api.delete(`admin/jobs/${id}`), { refreshes, done: 'Job dismissed' });
  return (
    <>
      <Button size="sm" variant="ghost" busy={dismiss.isPending} onClick={() => dismiss.mutate()}>
        Dismiss
      </Button>
      <Button size="sm" busy={retry.isPending} onClick={() => retry.mutate()}>
        Retry
      </Button>
    </>
  );
}

function JobRow({ job }: { job: Job }) {
  const when = { failed: 'Failed', pending: 'Due', running: 'Created' }[job.status];
  return (
    <li className="flex flex-wrap items-center gap-x-4 gap-y-2 px-4 py-3">
      <div className="min-w-0 flex-1 basis-64">
        <p className="font-medium">{humanize(job.type.replaceAll('.', ' '))}</p>
        {job.error && <p className="wrap-anywhere text-muted">{job.error}</p>}
        <p className="text-xs text-faint">
          {when} <RelativeTime at={job.status === 'running' ? job.created_at : job.due_at} />
          {job.attempts > 0 && `, ${pluralize(job.attempts, 'attempt')}`}
        </p>
      </div>
      <div className="flex items-center gap-2">
        <CopyButton text={job.trace_id} label="Copy the trace id, which finds its log lines" />
        {job.status === 'failed' && <FailureActions id={job.id} />}
      </div>
    </li>
  );
}

export function JobsPage() {
  const filters = useFilters();
  const view = VIEWS.find(({ value }) => value === filters.get('status')) ?? FAILED;
  const jobs = usePage(
    'admin/jobs',
    { status: view.value, offset: filters.offset },
    { refetchInterval: 10_000 },
  );
  const empty = (
    <Empty icon={CircleCheck} title={view.empty}>
      A job leaves this page when it succeeds.
    </Empty>
  );
  return (
    <Page
      title="Jobs"
      description="Background work. A job is tried up to five times before it is listed as failed."
    >
      <Toolbar>
        <Segmented
          label="Status"
          options={VIEWS}
          value={view.value}
          onChange={(status) => filters.set({ status })}
        />
      </Toolbar>
      <PagedList query={jobs} empty={empty} label="Jobs">
        {(job) => <JobRow key={job.id} job={job} />}
      </PagedList>
    </Page>
  );
}
