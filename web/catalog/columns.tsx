import type { EntityScore, ListedEntity } from '../../schemas/catalog-api.ts';
import { DEFAULT_NAMESPACE } from '../../schemas/vocabulary.ts';
import { EntityLink, LifecycleStatus, OwnerLink } from '../ui/entity.tsx';
import { humanize } from '../ui/format.ts';
import { Progress } from '../ui/progress.tsx';
import type { TableColumn } from '../ui/table.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { EntityMarks } from './marks.tsx';

export function EntityName({ entity }: { entity: ListedEntity }) {
  return (
    <div className="flex min-w-0 flex-1 items-center gap-2">
      <EntityLink entity={entity} />
      {entity.namespace !== DEFAULT_NAMESPACE && (
        <span className="max-w-24 truncate text-xs text-muted">{entity.namespace}</span>
      )}
      <EntityMarks entity={entity} />
      <span className="min-w-0 flex-1 truncate text-faint max-md:hidden">{entity.description}</span>
    </div>
  );
}

function Score({ score: { percent, level } }: { score: EntityScore }) {
  const tone = percent >= 80 ? 'success' : percent >= 50 ? 'warning' : 'danger';
  return (
    <div title={level ?? undefined} className="flex items-center gap-2 tabular-nums">
      <Progress label="Score" value={percent} tone={tone} className="w-8 shrink-0" />
      {Math.round(percent)}%
    </div>
  );
}

const QUIET = 'whitespace-nowrap text-muted';

export const ENTITY_COLUMNS: TableColumn<ListedEntity>[] = [
  {
    header: 'Name',
    sort: 'title',
    className: 'w-full max-w-0',
    cell: (entity) => <EntityName entity={entity} />,
  },
  { header: 'Kind', sort: 'kind', hideBelow: 'sm', className: QUIET, cell: ({ kind }) => humanize(kind) },
  {
    header: 'Owner',
    sort: 'owner',
    className: QUIET,
    cell: (entity) => (
      <div className="flex w-24 sm:w-32">
        <OwnerLink owner={entity.owner_ref} />
      </div>
    ),
  },
  {
    header: 'Lifecycle',
    sort: 'lifecycle',
    hideBelow: 'md',
    className: QUIET,
    cell: ({ lifecycle }) => <LifecycleStatus lifecycle={lifecycle} />,
  },
  {
    header: 'Tier',
    sort: 'tier',
    hideBelow: 'xl',
    className: QUIET,
    cell: ({ tier }) => tier && humanize(tier),
  },
  {
    header: 'Score',
    sort: 'score',
    hideBelow: 'md',
    className: QUIET,
    cell: ({ score }) => score && <Score score={score} />,
  },
  {
    header: 'Updated',
    sort: 'updated_at',
    hideBelow: 'xl',
    className: 'text-right text-faint',
    cell: (entity) => <RelativeTime at={entity.updated_at} />,
  },
];
