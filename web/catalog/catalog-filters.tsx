import { X } from 'lucide-react';
import type { EntityFacet } from '../../schemas/catalog-api.ts';
import { foldCase, parseOwner, toOwnerKey } from '../../shared/core/reference.ts';
import { toQueryString, type UrlQuery } from '../app/api.ts';
import { useData } from '../app/queries.ts';
import { Button } from '../ui/button.tsx';
import { FilterMenu } from '../ui/combobox.tsx';
import { formatCount, humanize } from '../ui/format.ts';
import { Toolbar } from '../ui/page.tsx';
import { SearchInput } from '../ui/search-input.tsx';
import { MineSwitch } from '../ui/segmented.tsx';
import type { UrlFilters } from '../ui/use-filters.ts';

interface FacetFilter {
  facet: EntityFacet;
  param: string;
  label: string;
  show?: (value: string) => string;
  /** Normalizes a value, so that two spellings of it compare equal. */
  toKey?: (value: string) => string;
}

const FACET_FILTERS: FacetFilter[] = [
  { facet: 'kind', param: 'kind', label: 'Kind', show: humanize },
  {
    facet: 'owner',
    param: 'owner',
    label: 'Owner',
    show: (owner) => parseOwner(owner).name,
    toKey: toOwnerKey,
  },
  { facet: 'lifecycle', param: 'lifecycle', label: 'Lifecycle', show: humanize },
  { facet: 'tier', param: 'tier', label: 'Tier', show: humanize },
  { facet: 'type', param: 'type', label: 'Type' },
  { facet: 'tags', param: 'tag', label: 'Tag' },
  { facet: 'namespace', param: 'namespace', label: 'Namespace' },
];
const PARAMS = ['q', 'mine', 'kindGroup', ...FACET_FILTERS.map(({ param }) => param)];

export const toFilterQuery = (filters: UrlFilters): UrlQuery =>
  Object.fromEntries(PARAMS.map((name) => [name, filters.all(name)]));
export const isFiltered = (query: UrlQuery) => toQueryString(query) !== '';
export const clearFilters = (filters: UrlFilters) =>
  filters.set(Object.fromEntries(PARAMS.map((name) => [name, null])));

function FacetMenu({ filter, filters }: { filter: FacetFilter; filters: UrlFilters }) {
  const { facet, param, label, show = String, toKey = foldCase } = filter;
  const values = filters.all(param);
  // Values of one facet are ORed, so its counts ignore its own filter; tags are ANDed. Menus with nothing selected send
  // the same query, and so share one request.
  const own =
    values.length > 0 && facet !== 'tags'
      ? { [param]: [], facet }
      : { facet: FACET_FILTERS.map((each) => each.facet) };
  const counts = useData(
    'catalog/facets',
    { ...toFilterQuery(filters), ...own },
    { placeholderData: (last) => last },
  );
  const options = (counts.data?.[facet] ?? []).map(({ value, count }) => ({
    value: values.find((chosen) => toKey(chosen) === toKey(value)) ?? value,
    label: show(value),
    hint: formatCount(count),
  }));
  if (facet === 'namespace' && options.length < 2 && values.length === 0) return null;
  return (
    <FilterMenu
      label={label}
      options={options}
      values={values}
      onChange={(next) => filters.set({ [param]: next })}
    />
  );
}

export function CatalogFilters({ filters }: { filters: UrlFilters }) {
  return (
    <Toolbar>
      <SearchInput
        label="Filter by name or text"
        value={filters.get('q')}
        onChange={(q) => filters.set({ q })}
      />
      <MineSwitch
        of="entities"
        isMine={filters.get('mine') === 'true'}
        onChange={(isMine) => filters.set({ mine: isMine || null })}
      />
      {FACET_FILTERS.map((filter) => (
        <FacetMenu key={filter.facet} filter={filter} filters={filters} />
      ))}
      {isFiltered(toFilterQuery(filters)) && (
        <Button variant="ghost" icon={X} onClick={() => clearFilters(filters)}>
          Clear
        </Button>
      )}
    </Toolbar>
  );
}
