import { BookOpen, FileText, Plus, SearchX } from 'lucide-react';
import type { DocCollection } from '../../schemas/docs.ts';
import { toQueryString } from '../app/api.ts';
import { usePage } from '../app/queries.ts';
import { useCan } from '../app/session.ts';
import { ButtonLink } from '../ui/button.tsx';
import { getKindIcon } from '../ui/entity.tsx';
import { pluralize } from '../ui/format.ts';
import { Link } from '../ui/link.tsx';
import { Page, Toolbar } from '../ui/page.tsx';
import { Paged } from '../ui/paged.tsx';
import { SearchInput } from '../ui/search-input.tsx';
import { Empty } from '../ui/states.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { useFilters } from '../ui/use-filters.ts';

const PAGE_SIZE = 48;

function CollectionCard({ collection }: { collection: DocCollection }) {
  const { title, url, excerpt, entity, repository, pages, updated_at } = collection;
  const Icon = entity ? getKindIcon(entity.kind) : FileText;
  return (
    <Link
      to={url}
      className="flex h-full flex-col gap-1.5 rounded-lg border p-4 hover:border-line-strong hover:bg-subtle"
    >
      <span className="flex items-center gap-2 font-medium">
        <Icon className="text-faint" />
        <span className="truncate">{title}</span>
      </span>
      <span className="line-clamp-2 wrap-anywhere text-muted">{excerpt}</span>
      <span className="mt-auto flex gap-3 pt-1 text-xs text-faint">
        <span className="min-w-0 flex-1 truncate">{repository ?? 'Written here'}</span>
        <span className="shrink-0">
          {pluralize(pages, 'page')} · <RelativeTime at={updated_at} />
        </span>
      </span>
    </Link>
  );
}

export function DocsHome() {
  const filters = useFilters();
  const q = filters.get('q');
  const collections = usePage('docs/collections', { q, offset: filters.offset, limit: PAGE_SIZE });
  const newPage = useCan('docs:write') && (
    <ButtonLink to="/docs/new" variant="primary" icon={Plus}>
      New page
    </ButtonLink>
  );
  const empty = q ? (
    <Empty icon={SearchX} title={`No docs are named “${q}”`}>
      Searching their text may find it.
    </Empty>
  ) : (
    <Empty icon={BookOpen} title="No docs yet">
      The README and <code>docs/</code> folder of each crawled repository appear here by themselves.
    </Empty>
  );
  return (
    <Page title="Docs" description="From your repositories, and written here." actions={newPage}>
      <Toolbar>
        <SearchInput label="Filter by name" value={q} onChange={(text) => filters.set({ q: text })} />
        <ButtonLink variant="ghost" to={`/search${toQueryString({ q, type: 'doc' })}`}>
          Search the text of all docs
        </ButtonLink>
      </Toolbar>
      <Paged query={collections} empty={empty}>
        {(rows) => (
          <ul className="grid grid-cols-1 gap-3 md:grid-cols-2 xl:grid-cols-3">
            {rows.map((collection, at) => (
              <li key={at}>
                <CollectionCard collection={collection} />
              </li>
            ))}
          </ul>
        )}
      </Paged>
    </Page>
  );
}
