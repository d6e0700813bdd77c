import { Medal } from 'lucide-react';
import type { Standing } from '../../schemas/scorecard-api.ts';
import { queryString, type Query } from '../app/api.ts';
import { useData } from '../app/queries.ts';
import { Badge } from '../ui/badge.tsx';
import { formatCount } from '../ui/format.ts';
import { Progress } from '../ui/progress.tsx';
import type { Column } from '../ui/table.tsx';

export const CRUMB = { label: 'Scorecards', to: '/scorecards' };

export const apiPath = (name: string) => `scorecards/${encodeURIComponent(name)}` as const;
export const pagePath = (name: string, query: Query = {}) => `/${apiPath(name)}${queryString(query)}`;

export const useEntityScorecards = (id: string) => useData(`catalog/entities/${id}/scorecard`);

export function Percent({ value }: { value: number | null }) {
  if (value === null) return <span className="whitespace-nowrap text-faint">No score</span>;
  const tone = value >= 80 ? 'success' : value >= 50 ? 'warning' : 'danger';
  return (
    <div className="flex shrink-0 items-center gap-2 tabular-nums">
      <Progress label="Rules passed" value={value} tone={tone} className="w-10 sm:w-16" />
      <span className="w-10 text-right">{Math.floor(value)}%</span>
    </div>
  );
}

export function Level({ level }: { level: string | null }) {
  return (
    level && (
      <Badge tone="accent" icon={Medal}>
        {level}
      </Badge>
    )
  );
}

/** How many have reached each level, highest first. */
function LevelCounts({ levels }: Pick<Standing, 'levels'>) {
  return (
    <span className="whitespace-nowrap text-muted tabular-nums">
      {levels
        .filter(({ entities }) => entities > 0)
        .reverse()
        .map(({ level, entities }) => `${formatCount(entities)} ${level ?? 'with no level'}`)
        .join(' · ')}
    </span>
  );
}

export const STANDING_COLUMNS: Column<Standing>[] = [
  { header: 'Levels', hideBelow: 'lg', cell: ({ levels }) => <LevelCounts levels={levels} /> },
  {
    header: 'Entities',
    hideBelow: 'sm',
    className: 'text-right text-muted tabular-nums',
    cell: ({ entities }) => formatCount(entities),
  },
  { header: 'Score', cell: ({ percent }) => <Percent value={percent} /> },
];
