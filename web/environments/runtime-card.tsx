import { FileCheck, FileClock, FileX } from 'lucide-react';
import type { EntityFileStatus } from '../../schemas/kubernetes.ts';
import { toEntityPath } from '../../shared/core/reference.ts';
import type { EntityProps } from '../app/feature.ts';
import { useData } from '../app/queries.ts';
import { Badge } from '../ui/badge.tsx';
import { Card, CardLink, Row, Rows } from '../ui/card.tsx';
import { humanize, pluralize } from '../ui/format.ts';
import { ExternalLink } from '../ui/link.tsx';
import { QueryView } from '../ui/states.tsx';
import { PlaceHealth, toWorkloadKey, Version } from './marks.tsx';

const PLACES_SHOWN = 4;
const PENDING_POLL_MS = 5000;
const FILE_BADGES = {
  synced: { tone: 'success', icon: FileCheck },
  pending: { tone: 'info', icon: FileClock },
  error: { tone: 'danger', icon: FileX },
} as const;

/** Disabled unless some cluster has reported the entity. */
export const useRuntime = ({ entity, detail }: EntityProps) =>
  useData(`catalog/entities/${entity.id}/runtime`, undefined, {
    enabled: detail.sources.some(({ provider }) => provider === 'kubernetes'),
    refetchInterval: ({ state }) => (state.data?.entity_file?.status === 'pending' ? PENDING_POLL_MS : false),
  });

function EntityFileBadge({ file: { status, error, reference } }: { file: EntityFileStatus }) {
  return (
    <Badge {...FILE_BADGES[status]} title={error ?? reference}>
      Entity file: {humanize(status)}
    </Badge>
  );
}

export function EntityFileAlert(props: EntityProps) {
  const file = useRuntime(props).data?.entity_file;
  return file?.status === 'error' && <EntityFileBadge file={file} />;
}

export function EntityFileNote({ file }: { file: EntityFileStatus }) {
  return (
    <div className="min-w-0 space-y-1 wrap-anywhere">
      <p className="flex flex-wrap items-center gap-x-2 gap-y-1">
        <EntityFileBadge file={file} />
        <span className="min-w-0 text-xs">
          <ExternalLink href={file.url}>{file.reference}</ExternalLink>
        </span>
      </p>
      {file.error && <p className="text-muted">{file.error}</p>}
    </div>
  );
}

export function RuntimeCard(props: EntityProps) {
  const runtime = useRuntime(props);
  if (!runtime.isEnabled) return null;
  const more = (runtime.data?.places.length ?? 0) - PLACES_SHOWN;
  const link = (
    <CardLink to={`${toEntityPath(props.entity)}?tab=runtime`}>
      {more > 0 ? pluralize(more, 'more place') : 'View details'}
    </CardLink>
  );
  return (
    <Card title="Running in" flush actions={link}>
      <QueryView query={runtime}>
        {({ places, entity_file }) => (
          <Rows>
            {places.slice(0, PLACES_SHOWN).map((place) => (
              <Row key={toWorkloadKey(place)} className="flex-wrap gap-y-0.5">
                <span className="mr-auto truncate">{place.cluster}</span>
                {place.version && <Version title={place.image}>{place.version}</Version>}
                <PlaceHealth place={place} />
              </Row>
            ))}
            {entity_file && (
              <Row>
                <EntityFileNote file={entity_file} />
              </Row>
            )}
          </Rows>
        )}
      </QueryView>
    </Card>
  );
}
