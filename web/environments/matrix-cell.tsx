import type { MatrixCell as Cell } from '../../schemas/environments.ts';
import { Badge, Status } from '../ui/badge.tsx';
import { humanize, pluralize } from '../ui/format.ts';
import { RelativeTime } from '../ui/time.tsx';
import { HEALTH_TONES, NONE, PlaceHealth, StaleBadge, STATUS_TONES, Version } from './marks.tsx';

function Places({ places }: Pick<Cell, 'places'>) {
  const [first, second] = places;
  if (!second) return first && <PlaceHealth place={first} />;
  const live = places.filter(({ stale }) => !stale);
  const silent = places.find(({ stale }) => stale);
  const [worst = 'unknown', tone] =
    Object.entries(HEALTH_TONES).find(([health]) => live.some((place) => place.health === health)) ?? [];
  return (
    <>
      <Status tone={tone}>
        {humanize(worst)} <span className="text-faint">{pluralize(places.length, 'place')}</span>
      </Status>
      {silent && <StaleBadge since={silent.observed_at} />}
    </>
  );
}

/** What the clusters run, or else the last deployment to succeed; and the latest, if it has not succeeded. */
export function MatrixCell({ cell }: { cell: Cell | undefined }) {
  if (!cell) return NONE;
  const { latest, current, places } = cell;
  const running = [...new Set(places.flatMap(({ version }) => version ?? []))];
  const versions = running.length > 0 || !current ? running : [current.version];
  return (
    <div className="flex flex-wrap items-center gap-x-3 gap-y-0.5">
      {versions.map((version) => (
        <Version key={version}>{version}</Version>
      ))}
      <Places places={places} />
      {places.length === 0 && current && (
        <span className="whitespace-nowrap text-faint">
          Deployed <RelativeTime at={current.finished_at} />
        </span>
      )}
      {latest && latest.status !== 'succeeded' && (
        <Badge tone={STATUS_TONES[latest.status]} className="max-w-56">
          {humanize(latest.status)}: {latest.version}
        </Badge>
      )}
    </div>
  );
}
