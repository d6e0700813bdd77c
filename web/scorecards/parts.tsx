import { Medal } from 'lucide-react';
import type { ScoreStats } from '../../schemas/scorecard-api.ts';
import { toQueryString, type UrlQuery } from '../app/api.ts';
import { useData } from '../app/queries.ts';
import { Badge } from '../ui/badge.tsx';
import { formatCount } from '../ui/format.ts';
import { Progress } from '../ui/progress.tsx';
import type { TableColumn } from '../ui/table.tsx';

export const SCORECARDS_CRUMB = { label: 'Scorecards', to: '/scorecards' };

export const toApiPath = (name: string) => `scorecards/${encodeURIComponent(name)}` as const;
export const toPagePath = (name: string, query: UrlQuery = {}) =>
  `/${toApiPath(name)}${toQueryString(query)}`;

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
function LevelCounts({ levels }: Pick<ScoreStats, 'levels'>) {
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

export const SCORE_COLUMNS: TableColumn<ScoreStats>[] = [
  { header: 'Levels', hideBelow: 'lg', cell: ({ levels }) => <LevelCounts levels={levels} /> },
  {
    header: 'Entities',
    hideBelow: 'sm',
    className: 'text-right text-muted tabular-nums',
    cell: ({ entities }) => formatCount(entities),
  },
  { header: 'Score', cell: ({ percent }) => <Percent value={percent} /> },
];
