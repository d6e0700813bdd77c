import { useQuery } from '@tanstack/react-query';
import { SearchX, Shapes } from 'lucide-react';
import type { MoldSummary } from '../../schemas/forge-api.ts';
import { api } from '../app/api.ts';
import { Badge } from '../ui/badge.tsx';
import { Button } from '../ui/button.tsx';
import { FilterMenu } from '../ui/combobox.tsx';
import { humanize } from '../ui/format.ts';
import { Link } from '../ui/link.tsx';
import { Page, Toolbar } from '../ui/page.tsx';
import { SearchInput } from '../ui/search-input.tsx';
import { Empty, QueryView } from '../ui/states.tsx';
import { useFilters } from '../ui/use-filters.ts';
import { MoldBadges } from './mold-badges.tsx';
import { MoldIcon } from './mold-icon.tsx';

const SHOWN_TAGS = 3;

async function fetchAllMolds(): Promise<MoldSummary[]> {
  const molds: MoldSummary[] = [];
  for (;;) {
    const { data, pagination } = await api.get('forge/molds', { offset: molds.length, limit: 500 });
    molds.push(...data);
    if (data.length === 0 || molds.length >= pagination.total) return molds;
  }
}

const getCategory = ({ category }: MoldSummary) => category?.toLowerCase() || 'other';
const sortUnique = (values: string[]) => [...new Set(values)].sort();

function MoldCard({ mold }: { mold: MoldSummary }) {
  return (
    <li className="relative flex min-w-0 flex-col gap-3 rounded-lg border p-4 hover:border-line-strong hover:bg-subtle">
      <div className="flex items-center gap-3">
        <MoldIcon icon={mold.icon} />
        <div className="min-w-0">
          <h2 className="truncate font-medium">
            <Link to={`/molds/${mold.slug}`} className="after:absolute after:inset-0">
              {mold.title}
            </Link>
          </h2>
          <p className="truncate text-xs text-faint">
            {humanize(getCategory(mold))} · {mold.version}
          </p>
        </div>
      </div>
      <p className="line-clamp-3 flex-1 wrap-anywhere text-muted">
        {mold.not_runnable_reason ?? mold.description}
      </p>
      <div className="flex flex-wrap gap-1.5">
        <MoldBadges mold={mold} />
        {sortUnique(mold.tags)
          .slice(0, SHOWN_TAGS)
          .map((tag) => (
            <Badge key={tag}>{tag}</Badge>
          ))}
      </div>
    </li>
  );
}

function Gallery({ molds }: { molds: MoldSummary[] }) {
  const filters = useFilters();
  const [words, categories, tags]: [string[], string[], string[]] = [
    filters.get('q').toLowerCase().split(/\s+/),
    filters.all('category'),
    filters.all('tag'),
  ];
  const shown = molds
    .filter((mold) => {
      const text = [mold.slug, mold.title, mold.description, getCategory(mold), ...mold.tags]
        .join(' ')
        .toLowerCase();
      return (
        words.every((word) => text.includes(word)) &&
        (categories.length === 0 || categories.includes(getCategory(mold))) &&
        tags.every((tag) => mold.tags.includes(tag))
      );
    })
    .sort((a, b) => Number(b.runnable) - Number(a.runnable));
  return (
    <>
      <Toolbar>
        <SearchInput label="Filter molds" value={filters.get('q')} onChange={(q) => filters.set({ q })} />
        <FilterMenu
          label="Category"
          options={sortUnique(molds.map(getCategory)).map((value) => ({ value, label: humanize(value) }))}
          values={categories}
          onChange={(category) => filters.set({ category })}
        />
        <FilterMenu
          label="Tag"
          options={sortUnique(molds.flatMap((mold) => mold.tags)).map((value) => ({ value, label: value }))}
          values={tags}
          onChange={(tag) => filters.set({ tag })}
        />
      </Toolbar>
      {shown.length === 0 ? (
        <Empty
          icon={SearchX}
          title="No mold matches"
          action={
            <Button onClick={() => filters.set({ q: '', category: [], tag: [] })}>Clear the filters</Button>
          }
        />
      ) : (
        <ul aria-label="Molds" className="grid grid-cols-1 gap-4 sm:grid-cols-2 xl:grid-cols-3">
          {shown.map((mold) => (
            <MoldCard key={mold.slug} mold={mold} />
          ))}
        </ul>
      )}
    </>
  );
}

export function GalleryPage() {
  const molds = useQuery({ queryKey: ['forge/molds'], queryFn: fetchAllMolds });
  const empty = (
    <Empty icon={Shapes} title="No molds yet">
      Push one to <code>.shoehorn/molds/</code> in any repository, and it appears here.
    </Empty>
  );
  return (
    <Page title="Molds" description="Create a service, a repository or a change from a template.">
      <QueryView query={molds} empty={empty}>
        {(data) => <Gallery molds={data} />}
      </QueryView>
    </Page>
  );
}
