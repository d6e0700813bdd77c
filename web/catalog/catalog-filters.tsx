import { X } from 'lucide-react';
import type { Facet } from '../../schemas/catalog-api.ts';
import { fold, ownerKey, parseOwner } from '../../shared/core/reference.ts';
import { queryString, type Query } from '../app/api.ts';
import { useData } from '../app/queries.ts';
import { Button } from '../ui/button.tsx';
import { FilterMenu } from '../ui/combobox.tsx';
import { formatCount, humanize } from '../ui/format.ts';
import { Toolbar } from '../ui/page.tsx';
import { SearchInput } from '../ui/search-input.tsx';
import { MineSwitch } from '../ui/segmented.tsx';
import type { Filters } from '../ui/use-filters.ts';

interface FacetFilter {
  facet: Facet;
  param: string;
  label: string;
  show?: (value: string) => string;
  /** What two spellings of one value have in common. */
  keyOf?: (value: string) => string;
}

const FACET_FILTERS: FacetFilter[] = [
  { facet: 'kind', param: 'kind', label: 'Kind', show: humanize },
  {
    facet: 'owner',
    param: 'owner',
    label: 'Owner',
    show: (owner) => parseOwner(owner).name,
    keyOf: ownerKey,
  },
  { facet: 'lifecycle', param: 'lifecycle', label: 'Lifecycle', show: humanize },
  { facet: 'tier', param: 'tier', label: 'Tier', show: humanize },
  { facet: 'type', param: 'type', label: 'Type' },
  { facet: 'tags', param: 'tag', label: 'Tag' },
  { facet: 'namespace', param: 'namespace', label: 'Namespace' },
];
const PARAMS = ['q', 'mine', 'kindGroup', ...FACET_FILTERS.map(({ param }) => param)];

export const filterQuery = (filters: Filters): Query =>
  Object.fromEntries(PARAMS.map((name) => [name, filters.all(name)]));
export const isFiltered = (query: Query) => queryString(query) !== '';
export const clearFilters = (filters: Filters) =>
  filters.set(Object.fromEntries(PARAMS.map((name) => [name, null])));

function FacetMenu({ filter, filters }: { filter: FacetFilter; filters: Filters }) {
  const { facet, param, label, show = String, keyOf = fold } = filter;
  const values = filters.all(param);
  // A second value widens a filter, so its choices are counted without it. A second tag narrows.
  // The menus that are not in use ask the same question, and so share one request.
  const own =
    values.length > 0 && facet !== 'tags'
      ? { [param]: [], facet }
      : { facet: FACET_FILTERS.map((each) => each.facet) };
  const counts = useData(
    'catalog/facets',
    { ...filterQuery(filters), ...own },
    { placeholderData: (last) => last },
  );
  const options = (counts.data?.[facet] ?? []).map(({ value, count }) => ({
    value: values.find((chosen) => keyOf(chosen) === keyOf(value)) ?? value,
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

export function CatalogFilters({ filters }: { filters: Filters }) {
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
      {isFiltered(filterQuery(filters)) && (
        <Button variant="ghost" icon={X} onClick={() => clearFilters(filters)}>
          Clear
        </Button>
      )}
    </Toolbar>
  );
}
