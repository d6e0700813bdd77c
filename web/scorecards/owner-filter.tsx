import { parseOwner } from '../../shared/core/reference.ts';
import { useData } from '../app/queries.ts';
import { Combobox } from '../ui/combobox.tsx';
import { useFilters } from '../ui/use-filters.ts';

export function OwnerFilter() {
  const filters = useFilters();
  const owner = filters.get('owner');
  const known = useData('catalog/facets', { facet: 'owner' }).data?.owner ?? [];
  const formatOwner = (value: string) => parseOwner(value).name;
  const options = known.map(({ value }) => ({ value, label: formatOwner(value) }));
  return (
    <div className="w-48">
      <Combobox
        label="Owner"
        placeholder="All owners"
        options={options}
        getLabel={formatOwner}
        value={owner}
        onChange={(value) => filters.set({ owner: value })}
      />
    </div>
  );
}
