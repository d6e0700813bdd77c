import { FolderGit2, RefreshCw } from 'lucide-react';
import type { CrawledRepository } from '../../schemas/crawl.ts';
import { usePage } from '../app/queries.ts';
import { Badge, Status, type StatusTone } from '../ui/badge.tsx';
import { ButtonLink, IconButton } from '../ui/button.tsx';
import { Select } from '../ui/form.tsx';
import { formatCount, humanize } from '../ui/format.ts';
import { ExternalLink } from '../ui/link.tsx';
import { Page, Toolbar } from '../ui/page.tsx';
import { PagedTable } from '../ui/paged.tsx';
import { SearchInput } from '../ui/search-input.tsx';
import { Empty } from '../ui/states.tsx';
import type { TableColumn } from '../ui/table.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { useFilters } from '../ui/use-filters.ts';
import { CrawlButton, useRecrawl } from './operation-actions.tsx';

const TONES: Record<CrawledRepository['status'], StatusTone> = {
  current: 'success',
  pending: 'accent',
  stale: 'warning',
};
const STATUSES = Object.keys(TONES).map((value) => ({ value, label: humanize(value) }));

function RecrawlButton({ name }: { name: string }) {
  const recrawl = useRecrawl();
  return (
    <IconButton
      icon={RefreshCw}
      label={`Recrawl ${name}`}
      disabled={recrawl.isPending}
      onClick={() => recrawl.mutate([name])}
    />
  );
}

const buildCountColumn = (
  header: string,
  field: 'manifests' | 'entities' | 'documents',
): TableColumn<CrawledRepository> => ({
  header,
  cell: (row) => formatCount(row[field]),
  hideBelow: 'md',
  className: 'text-right tabular-nums',
});

const COLUMNS: TableColumn<CrawledRepository>[] = [
  {
    header: 'Repository',
    className: 'w-full max-w-0',
    cell: ({ full_name, url, inferred, stale_reason }) => (
      <>
        <div className="flex items-center gap-2">
          <ExternalLink href={url} className="truncate font-medium hover:text-accent">
            {full_name}
          </ExternalLink>
          {inferred && <Badge className="max-sm:hidden">Inferred</Badge>}
        </div>
        {stale_reason && (
          <p title={stale_reason} className="line-clamp-3 text-xs wrap-anywhere text-muted">
            {stale_reason}
          </p>
        )}
      </>
    ),
  },
  { header: 'Status', cell: ({ status }) => <Status tone={TONES[status]}>{humanize(status)}</Status> },
  buildCountColumn('Manifests', 'manifests'),
  buildCountColumn('Entities', 'entities'),
  buildCountColumn('Docs', 'documents'),
  {
    header: 'Last read',
    hideBelow: 'lg',
    className: 'text-muted',
    cell: (row) => <RelativeTime at={row.crawled_at} fallback="Never" />,
  },
  { header: 'Actions', hideHeader: true, cell: ({ full_name }) => <RecrawlButton name={full_name} /> },
];

export function RepositoriesPage() {
  const filters = useFilters();
  const [q, status] = [filters.get('q'), filters.get('status')];
  const repositories = usePage(
    'admin/repositories',
    { q, status, offset: filters.offset, limit: 50 },
    {
      refetchInterval: ({ state }) =>
        state.data?.data.some((row) => row.status === 'pending') ? 2000 : 10_000,
    },
  );
  const empty =
    q || status ? (
      <Empty
        icon={FolderGit2}
        title="No repository matches"
        action={<ButtonLink to="/admin/repositories">Show all</ButtonLink>}
      >
        Forks and archived repositories are not crawled unless the settings say so.
      </Empty>
    ) : (
      <Empty
        icon={FolderGit2}
        title="No repositories yet"
        action={<ButtonLink to="/admin/integrations">Check GitHub</ButtonLink>}
      >
        They appear here after the first crawl.
      </Empty>
    );
  return (
    <Page
      title="Repositories"
      count={repositories.data?.pagination.total}
      description="What the crawler has read. A repository is read again only when it changes."
      actions={<CrawlButton />}
    >
      <Toolbar>
        <SearchInput label="Filter by name" value={q} onChange={(next) => filters.set({ q: next })} />
        <Select
          aria-label="Status"
          placeholder="Any status"
          options={STATUSES}
          value={status}
          onChange={(next) => filters.set({ status: next })}
        />
      </Toolbar>
      <PagedTable
        query={repositories}
        empty={empty}
        label="Repositories"
        columns={COLUMNS}
        rowKey={({ id }) => String(id)}
      />
    </Page>
  );
}
