import { Grid3x3 } from 'lucide-react';
import type { DeploymentMatrix, MatrixRow } from '../../schemas/environments.ts';
import { toEntityPath } from '../../shared/core/reference.ts';
import { usePage } from '../app/queries.ts';
import { ButtonLink } from '../ui/button.tsx';
import { getDisplayName, KindIcon, OwnerLink } from '../ui/entity.tsx';
import { Link } from '../ui/link.tsx';
import { Toolbar } from '../ui/page.tsx';
import { Pager } from '../ui/pager.tsx';
import { SearchInput } from '../ui/search-input.tsx';
import { MineSwitch } from '../ui/segmented.tsx';
import { Empty, QueryView } from '../ui/states.tsx';
import { DataTable, type TableColumn } from '../ui/table.tsx';
import { useFilters } from '../ui/use-filters.ts';
import { MatrixCell } from './matrix-cell.tsx';
import { RecordDeployment } from './record-deployment.tsx';
import { Section } from './section.tsx';

const UNASSIGNED = 'In no environment';

function getColumns({ data, environments }: DeploymentMatrix): TableColumn<MatrixRow>[] {
  const hasUnassigned = data.some(({ cells }) => cells.some(({ environment }) => environment === null));
  const names = [...environments.map(({ name }) => name), ...(hasUnassigned ? [null] : [])];
  return [
    {
      header: 'Component',
      cell: ({ component, cells }) => (
        <>
          <Link
            to={`${toEntityPath(component)}?tab=runtime`}
            className="flex max-w-64 items-center gap-2 font-medium max-sm:mt-1.5 hover:text-accent"
          >
            <KindIcon kind={component.kind} />
            <span className="truncate">{getDisplayName(component)}</span>
          </Link>
          {/* A phone has no room for a column for each environment. */}
          <dl className="mt-1 mb-1.5 grid grid-cols-[5.5rem_minmax(0,1fr)] gap-x-3 gap-y-1 pl-6 empty:hidden sm:hidden">
            {names
              .flatMap((name) => cells.filter(({ environment }) => environment === name))
              .map((cell) => (
                <div key={cell.environment} className="contents">
                  <dt className="truncate text-faint">{cell.environment ?? UNASSIGNED}</dt>
                  <dd>
                    <MatrixCell cell={cell} />
                  </dd>
                </div>
              ))}
          </dl>
        </>
      ),
    },
    {
      header: 'Owner',
      hideBelow: 'xl',
      className: 'max-w-44 text-muted',
      cell: ({ component }) => <OwnerLink owner={component.owner_ref} />,
    },
    ...names.map((name) => ({
      header: name ?? UNASSIGNED,
      hideBelow: 'sm' as const,
      className: 'lg:min-w-52',
      cell: ({ cells }: MatrixRow) => (
        <MatrixCell cell={cells.find(({ environment }) => environment === name)} />
      ),
    })),
  ];
}

export function MatrixPage() {
  const filters = useFilters();
  const [q, mine] = [filters.get('q'), filters.get('mine') === 'true'];
  const query = { q, mine: mine || undefined, offset: filters.offset };
  const matrix = usePage('deployments/matrix', query);
  const empty =
    q || mine ? (
      <Empty title="No component matches">Try another name, or include other teams.</Empty>
    ) : (
      <Empty
        icon={Grid3x3}
        title="Nothing is deployed yet"
        action={<ButtonLink to="/environments/clusters">Connect a cluster</ButtonLink>}
      >
        Components appear here when a cluster reports them or a pipeline records a deployment.
      </Empty>
    );
  return (
    <Section tab="matrix" actions={<RecordDeployment />}>
      <Toolbar>
        <SearchInput label="Filter components" value={q} onChange={(text) => filters.set({ q: text })} />
        <MineSwitch
          of="components"
          isMine={mine}
          onChange={(isMine) => filters.set({ mine: isMine || null })}
        />
      </Toolbar>
      <QueryView query={matrix} empty={empty}>
        {(page) => (
          <>
            <DataTable
              label="Components by environment"
              columns={getColumns(page)}
              rows={page.data}
              rowKey={({ component }) => component.id}
            />
            <Pager pagination={page.pagination} onChange={filters.setOffset} />
          </>
        )}
      </QueryView>
    </Section>
  );
}
