import { Waypoints } from 'lucide-react';
import type { EntityProps } from '../../app/feature.ts';
import { useData } from '../../app/queries.ts';
import { Badge } from '../../ui/badge.tsx';
import { Select } from '../../ui/form.tsx';
import { pluralize } from '../../ui/format.ts';
import { Toolbar } from '../../ui/page.tsx';
import { Segmented } from '../../ui/segmented.tsx';
import { Empty, QueryView } from '../../ui/states.tsx';
import { useFilters } from '../../ui/use-filters.ts';
import { Drawing } from './drawing.tsx';

const DEPTHS = [1, 2, 3, 4, 5].map((depth) => ({
  value: String(depth),
  label: `${pluralize(depth, 'step')} away`,
}));
const DIRECTIONS = [
  { value: 'both', label: 'Both ways' },
  { value: 'outgoing', label: 'Outgoing' },
  { value: 'incoming', label: 'Incoming' },
];

export function GraphTab({ entity }: EntityProps) {
  const filters = useFilters();
  const depth = filters.get('depth') || '1';
  const direction = filters.get('direction') || 'both';
  const graph = useData(
    `catalog/entities/${entity.id}/graph`,
    { depth, direction },
    { placeholderData: (last) => last },
  );
  const empty = (
    <Empty icon={Waypoints} title="Nothing to draw">
      {direction === 'both'
        ? 'Add relations to the manifest, or with Edit, and they appear here.'
        : 'No relation leads this way. Try both ways.'}
    </Empty>
  );
  return (
    <>
      <Toolbar>
        <Segmented
          label="Direction"
          options={DIRECTIONS}
          value={direction}
          onChange={(next) => filters.set({ direction: next })}
        />
        <Select
          aria-label="Depth"
          options={DEPTHS}
          value={depth}
          onChange={(next) => filters.set({ depth: next })}
        />
        {graph.data?.truncated && <Badge tone="warning">Only the nearest entities are shown</Badge>}
        <span className="ml-auto text-xs text-faint max-md:hidden">
          Drag to move, scroll to zoom, click an entity to go to it.
        </span>
      </Toolbar>
      <QueryView query={graph} empty={empty} isEmpty={({ edges }) => edges.length === 0}>
        {(data) => <Drawing graph={data} />}
      </QueryView>
    </>
  );
}
