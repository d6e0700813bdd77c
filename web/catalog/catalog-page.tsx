import { Download, Plus, SearchX, Upload } from 'lucide-react';
import type { UrlQuery } from '../app/api.ts';
import { useAction, usePage } from '../app/queries.ts';
import { useCan } from '../app/session.ts';
import { Button, ButtonLink } from '../ui/button.tsx';
import { download } from '../ui/download.ts';
import { Menu, MenuItem, MenuSection } from '../ui/menu.tsx';
import { Page } from '../ui/page.tsx';
import { PagedTable } from '../ui/paged.tsx';
import { Empty } from '../ui/states.tsx';
import { useFilters } from '../ui/use-filters.ts';
import { CatalogFilters, clearFilters, isFiltered, toFilterQuery } from './catalog-filters.tsx';
import { ENTITY_COLUMNS } from './columns.tsx';

const PAGE_SIZE = 50;
const EXPORTS = [
  { format: 'portico', label: 'Portico YAML', file: 'catalog.yaml' },
  { format: 'backstage', label: 'Backstage YAML', file: 'catalog-info.yaml' },
  { format: 'json', label: 'JSON', file: 'catalog.json' },
] as const;

function ExportMenu({ query }: { query: UrlQuery }) {
  // The open state is in the URL, so that a palette command can open this menu.
  const filters = useFilters();
  const save = useAction(({ file, format }: (typeof EXPORTS)[number]) =>
    download(file, 'catalog/export', { ...query, format }),
  );
  return (
    <Menu
      open={filters.get('menu') === 'export'}
      onOpenChange={(open) => filters.set({ menu: open ? 'export' : null })}
      trigger={
        <Button icon={Download} busy={save.isPending}>
          Export
        </Button>
      }
    >
      <MenuSection label={isFiltered(query) ? 'Entities that match the filters' : 'The whole catalog'}>
        {EXPORTS.map((each) => (
          <MenuItem key={each.format} onSelect={() => save.mutate(each)}>
            {each.label}
          </MenuItem>
        ))}
      </MenuSection>
    </Menu>
  );
}

export function CatalogPage() {
  const filters = useFilters();
  const canCreate = useCan('entity:create');
  const query = toFilterQuery(filters);
  const sort = filters.get('sort') || (filters.get('q') ? '' : 'title');
  const entities = usePage('catalog/entities', { ...query, sort, offset: filters.offset, limit: PAGE_SIZE });

  const empty = isFiltered(query) ? (
    <Empty
      icon={SearchX}
      title="No entity matches"
      action={<Button onClick={() => clearFilters(filters)}>Show everything</Button>}
    >
      Try other words, or fewer filters.
    </Empty>
  ) : (
    <Empty
      title="The catalog is empty"
      action={canCreate && <ButtonLink to="/catalog/import">Import a manifest</ButtonLink>}
    >
      Commit a manifest, such as catalog-info.yaml, to a repository, and the next crawl will bring it here.
    </Empty>
  );
  return (
    <Page
      title="Catalog"
      count={entities.data?.pagination.total}
      actions={
        <>
          <ExportMenu query={query} />
          {canCreate && (
            <>
              <ButtonLink to="/catalog/import" icon={Upload}>
                Import
              </ButtonLink>
              <ButtonLink to="/catalog/new" icon={Plus} variant="primary">
                New entity
              </ButtonLink>
            </>
          )}
        </>
      }
    >
      <CatalogFilters filters={filters} />
      <PagedTable
        query={entities}
        empty={empty}
        label="Entities"
        columns={ENTITY_COLUMNS}
        rowKey={(entity) => entity.id}
        sort={sort}
        onSort={(next) => filters.set({ sort: next })}
      />
    </Page>
  );
}
