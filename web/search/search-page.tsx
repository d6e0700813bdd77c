import { Box, FileText, Search, SearchX, Shapes, User, type LucideIcon } from 'lucide-react';
import type { HitType, SearchHit } from '../../schemas/search.ts';
import { usePage } from '../app/queries.ts';
import { Button } from '../ui/button.tsx';
import { getKindIcon } from '../ui/entity.tsx';
import { Link } from '../ui/link.tsx';
import { Page } from '../ui/page.tsx';
import { Paged } from '../ui/paged.tsx';
import { SearchInput } from '../ui/search-input.tsx';
import { Empty } from '../ui/states.tsx';
import { Tabs } from '../ui/tabs.tsx';
import { useFilters } from '../ui/use-filters.ts';

const TYPES: Record<HitType, { label: string; icon: LucideIcon }> = {
  entity: { label: 'Catalog', icon: Box },
  doc: { label: 'Docs', icon: FileText },
  mold: { label: 'Molds', icon: Shapes },
  person: { label: 'People', icon: User },
};

function Snippet({ hit: { snippet, highlights = [] } }: { hit: SearchHit }) {
  return (
    <p className="mt-0.5 line-clamp-2 wrap-anywhere text-muted">
      {highlights.flatMap(({ start, end }, at) => [
        snippet.slice(highlights[at - 1]?.end, start),
        <mark key={start}>{snippet.slice(start, end)}</mark>,
      ])}
      {snippet.slice(highlights.at(-1)?.end)}
    </p>
  );
}

function Hit({ hit }: { hit: SearchHit }) {
  const { icon, label } = TYPES[hit.type];
  const [, , kind = ''] = hit.url.split('/');
  const Icon = hit.type === 'entity' ? getKindIcon(kind) : icon;
  const details =
    hit.type === 'doc' ? [hit.context && hit.name] : [hit.name !== hit.title && hit.name, hit.context];
  return (
    <li>
      <Link to={hit.url} className="-mx-3 flex gap-3 rounded-lg px-3 py-2.5 hover:bg-subtle">
        <Icon role="img" aria-label={label} className="mt-0.5 text-faint" />
        <div className="min-w-0">
          <div className="flex flex-wrap items-baseline gap-x-2">
            <span className="font-medium wrap-anywhere">{hit.title}</span>
            <span className="truncate text-xs text-faint">{details.filter(Boolean).join(' · ')}</span>
          </div>
          {hit.snippet && <Snippet hit={hit} />}
        </div>
      </Link>
    </li>
  );
}

function Results({ q }: { q: string }) {
  const filters = useFilters();
  const type = (Object.keys(TYPES) as HitType[]).find((each) => each === filters.get('type'));
  const hits = usePage('search', { q, type, offset: filters.offset });
  // The tabs need counts for all types. On the first page of "All", this shares the request above.
  const everything = usePage('search', { q, offset: 0 }).data;
  const tabs = Object.entries(TYPES)
    .map(([id, { label }]) => ({ id, label, count: everything?.counts[id] }))
    .filter(({ id, count }) => count !== undefined || id === type);
  const nothing = (
    <Empty
      icon={SearchX}
      title={`Nothing matches “${q}”`}
      action={type && <Button onClick={() => filters.set({ type: undefined })}>Search everything</Button>}
    >
      Every word must match. Try fewer words, or only the beginning of one.
    </Empty>
  );
  return (
    <Tabs
      label="Types of result"
      tabs={[{ id: 'all', label: 'All', count: everything?.pagination.total }, ...tabs]}
      value={type ?? 'all'}
      onChange={(id) => filters.set({ type: id === 'all' ? undefined : id })}
    >
      <Paged query={hits} empty={nothing}>
        {(rows) => (
          <ol aria-label="Results" className="-mt-2">
            {rows.map((hit) => (
              <Hit key={`${hit.url} ${hit.name}`} hit={hit} />
            ))}
          </ol>
        )}
      </Paged>
    </Tabs>
  );
}

export function SearchPage() {
  const filters = useFilters();
  const q = filters.get('q');
  return (
    <Page title="Search" narrow>
      <SearchInput
        label="Search everything"
        value={q}
        onChange={(text) => filters.set({ q: text })}
        autoFocus
        className="mb-3"
      />
      {q.trim() ? (
        <Results q={q} />
      ) : (
        <Empty icon={Search} title="Find anything">
          Type a name, a team, a tag, or words from a doc.
        </Empty>
      )}
    </Page>
  );
}
