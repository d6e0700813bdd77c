import { ScrollText } from 'lucide-react';
import { useState } from 'react';
import type { AuditEntry } from '../../schemas/audit.ts';
import { usePage } from '../app/queries.ts';
import { Badge } from '../ui/badge.tsx';
import { Button } from '../ui/button.tsx';
import { Fact, Facts } from '../ui/card.tsx';
import { Combobox } from '../ui/combobox.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Diff } from '../ui/diff.tsx';
import { Input } from '../ui/form.tsx';
import { humanize } from '../ui/format.ts';
import { Page, Toolbar } from '../ui/page.tsx';
import { PagedTable } from '../ui/paged.tsx';
import { SearchInput } from '../ui/search-input.tsx';
import { Empty } from '../ui/states.tsx';
import type { TableColumn } from '../ui/table.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { useFilters, type UrlFilters } from '../ui/use-filters.ts';

const FILTERS = ['actor', 'action', 'resource_type', 'resource_id', 'from', 'to'];
const NO_FILTERS = Object.fromEntries(FILTERS.map((name) => [name, null]));

/** Resource types to offer besides those on the current page. Any other can be typed. */
const COMMON_TYPES = ['entity', 'doc', 'user', 'api_key', 'role_mapping', 'organization', 'member'];

const formatName = (name: string) => humanize(name.replaceAll('.', ' '));

/** The filter holds a date in the user's time zone, and the API takes an ISO timestamp. */
function toTimestamp(day: string, time: string): string | undefined {
  const date = new Date(`${day}T${time}`);
  return /^\d{4}-/.test(day) && !Number.isNaN(date.getTime()) ? date.toISOString() : undefined;
}

function Who({ actor: { type, name } }: Pick<AuditEntry, 'actor'>) {
  return (
    <>
      {name} {type !== 'user' && <Badge className="ml-1">{humanize(type)}</Badge>}
    </>
  );
}

function EntryDialog({
  entry,
  filters,
  onClose,
}: {
  entry: AuditEntry;
  filters: UrlFilters;
  onClose: () => void;
}) {
  const { actor, action, at, before, after, resource_type, resource_id, resource_name, request_id } = entry;
  const showOnly = (only: Record<string, string>) => {
    filters.set({ ...NO_FILTERS, ...only }, { push: true });
    onClose();
  };
  const footer = (
    <>
      <Button onClick={() => showOnly({ actor: actor.email ?? actor.id })}>All by this actor</Button>
      <Button onClick={() => showOnly({ resource_type, resource_id })}>All about this resource</Button>
    </>
  );
  return (
    <Dialog wide title={formatName(action)} description={resource_name} footer={footer} onClose={onClose}>
      <Facts>
        <Fact label="Actor">
          <Who actor={actor} /> <span className="text-faint">{actor.email}</span>
        </Fact>
        <Fact label="When">
          {new Date(at).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'long' })}
        </Fact>
        <Fact label="Request">{request_id && <code className="select-all">{request_id}</code>}</Fact>
      </Facts>
      {(before ?? after) !== null && <Diff before={before} after={after} />}
    </Dialog>
  );
}

function AuditFilters({ filters, entries }: { filters: UrlFilters; entries: AuditEntry[] }) {
  const renderFilter = (name: 'action' | 'resource_type', label: string, common: string[] = []) => {
    const values = new Set([...common, ...entries.map((entry) => entry[name]), filters.get(name)]);
    const options = [...values].sort().map((value) => ({ value, label: formatName(value) }));
    return (
      <div className="min-w-36 flex-1 sm:w-48 sm:flex-none">
        <Combobox
          label={humanize(label)}
          placeholder={`Any ${label}`}
          allowCustom
          options={options.filter(({ value }) => value)}
          value={filters.get(name)}
          onChange={(value) => filters.set({ [name]: value })}
        />
      </div>
    );
  };
  return (
    <Toolbar>
      <SearchInput
        label="Actor's full email"
        value={filters.get('actor')}
        onChange={(actor) => filters.set({ actor })}
      />
      {renderFilter('resource_type', 'resource', COMMON_TYPES)}
      {renderFilter('action', 'action')}
      <div className="flex flex-wrap gap-2">
        {['from', 'to'].map((name) => (
          <label key={name} className="flex items-center gap-2 text-muted">
            {humanize(name)}
            <Input type="date" value={filters.get(name)} onChange={(day) => filters.set({ [name]: day })} />
          </label>
        ))}
      </div>
      {filters.get('resource_id') && (
        <Badge tone="accent">{entries[0]?.resource_name ?? 'One resource'}</Badge>
      )}
      {FILTERS.some((name) => filters.get(name)) && (
        <Button variant="ghost" onClick={() => filters.set(NO_FILTERS)}>
          Clear filters
        </Button>
      )}
    </Toolbar>
  );
}

const getColumns = (open: (entry: AuditEntry) => void): TableColumn<AuditEntry>[] => [
  {
    header: 'Action',
    className: 'whitespace-nowrap',
    cell: (entry) => (
      <button className="font-medium hover:text-accent" onClick={() => open(entry)}>
        {formatName(entry.action)}
      </button>
    ),
  },
  {
    header: 'Resource',
    folds: true,
    className: 'w-full max-w-0 truncate',
    cell: (entry) => entry.resource_name,
  },
  {
    header: 'Actor',
    hideBelow: 'sm',
    className: 'max-w-64 truncate text-muted',
    cell: (entry) => <Who {...entry} />,
  },
  { header: 'When', className: 'text-muted', cell: ({ at }) => <RelativeTime at={at} /> },
];

export function AuditPage() {
  const filters = useFilters();
  const entries = usePage('admin/audit', {
    ...Object.fromEntries(FILTERS.map((name) => [name, filters.get(name).trim()])),
    from: toTimestamp(filters.get('from'), '00:00'),
    to: toTimestamp(filters.get('to'), '23:59:59.999'),
    offset: filters.offset,
  });
  const [opened, open] = useState<AuditEntry>();
  const empty = (
    <Empty icon={ScrollText} title="No entries match">
      Clear a filter or widen the dates. An actor is found by their whole email address.
    </Empty>
  );
  return (
    <Page title="Audit log" description="Every change, who made it, and what it was before.">
      <AuditFilters filters={filters} entries={entries.data?.data ?? []} />
      <PagedTable
        query={entries}
        empty={empty}
        label="Audit log"
        columns={getColumns(open)}
        rowKey={({ id }) => id}
      />
      {opened && <EntryDialog entry={opened} filters={filters} onClose={() => open(undefined)} />}
    </Page>
  );
}
