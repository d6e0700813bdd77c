import type { TrendPoint } from '../../schemas/scorecard-api.ts';
import { pluralize } from '../ui/format.ts';

const GRID = [100, 50, 0];

const formatDay = ({ date }: TrendPoint) =>
  new Date(date).toLocaleDateString('en', { month: 'short', day: 'numeric', timeZone: 'UTC' });
const describe = (point: TrendPoint) =>
  `${formatDay(point)}: ${point.percent}% over ${pluralize(point.entities, 'entity', 'entities')}`;

/** Placed in percentages, so that it fits any width without stretching its dots or its text. */
export function TrendChart({ points }: { points: TrendPoint[] }) {
  const [first, last] = [points[0], points.at(-1)];
  if (!first || !last) return <p className="text-muted">Nothing has been scored yet.</p>;
  const span = Date.parse(last.date) - Date.parse(first.date);
  const getX = ({ date }: TrendPoint) =>
    span ? (100 * (Date.parse(date) - Date.parse(first.date))) / span : 100;
  const line = points.map((point) => `${getX(point)},${100 - point.percent}`).join(' ');
  const summary = span ? `From ${describe(first)}, to ${describe(last)}` : describe(last);
  return (
    <figure className="pt-2 pr-1 pl-10 text-xs text-faint">
      <svg role="img" aria-label={summary} className="h-36 w-full overflow-visible">
        {GRID.map((percent) => (
          <g key={percent}>
            <line x2="100%" y1={`${100 - percent}%`} y2={`${100 - percent}%`} className="stroke-line" />
            <text x={-8} y={`${100 - percent}%`} dy={4} textAnchor="end" fill="currentColor">
              {percent}%
            </text>
          </g>
        ))}
        <svg viewBox="0 0 100 100" preserveAspectRatio="none" className="overflow-visible">
          {span > 0 && <polygon points={`0,100 ${line} 100,100`} className="fill-accent/10" />}
          <polyline
            points={line}
            strokeWidth={2}
            vectorEffect="non-scaling-stroke"
            className="fill-none stroke-accent"
          />
        </svg>
        {points.map((point) => (
          <circle
            key={point.date}
            cx={`${getX(point)}%`}
            cy={`${100 - point.percent}%`}
            r={point === last ? 4 : 2}
            strokeWidth={14}
            className="fill-accent stroke-transparent"
          >
            <title>{describe(point)}</title>
          </circle>
        ))}
      </svg>
      <figcaption className="mt-2 flex justify-between gap-4">
        <span>{span ? formatDay(first) : 'A point is added each day.'}</span>
        <span>{formatDay(last)}</span>
      </figcaption>
    </figure>
  );
}
