import type { EntitySource } from '../../../schemas/catalog-api.ts';
import type { SourceType } from '../../../schemas/entity.ts';
import { Badge } from '../../ui/badge.tsx';
import { Card, Rows } from '../../ui/card.tsx';
import { ExternalLink } from '../../ui/link.tsx';
import { RelativeTime } from '../../ui/time.tsx';

const SOURCE_NAMES: Record<SourceType, string> = {
  annotation: 'Cluster annotation',
  file: 'Manifest',
  entity_file: 'Entity file',
  api: 'Portal or API',
  provider: 'Provider',
  inferred: 'Inferred',
};

export function SourceLink({ source }: { source: EntitySource }) {
  return <ExternalLink href={source.url}>{source.label}</ExternalLink>;
}

export function SourceSummary({ source }: { source: EntitySource }) {
  return (
    <div className="min-w-0 space-y-1 wrap-anywhere">
      <p className="flex flex-wrap items-center gap-x-2">
        <span className="font-medium">{SOURCE_NAMES[source.type]}</span>
        {source.stale && <Badge tone="warning">Stale</Badge>}
        {!source.active && <Badge>Not in use</Badge>}
        <span className="ml-auto text-xs text-faint">
          changed <RelativeTime at={source.updated_at} />
        </span>
      </p>
      {source.type !== 'api' && (
        <p className="text-xs text-muted">
          <SourceLink source={source} />
        </p>
      )}
      {source.stale && (
        <p className="text-xs text-muted">This is the last good version. {source.stale_reason}</p>
      )}
      {!source.active && <p className="text-xs text-muted">An earlier file holds this name.</p>}
    </div>
  );
}

export function Sources({ sources }: { sources: EntitySource[] }) {
  return (
    <Card title="Sources" flush>
      <Rows>
        {sources.map((source) => (
          <li key={source.id} className="px-4 py-2.5">
            <SourceSummary source={source} />
          </li>
        ))}
      </Rows>
    </Card>
  );
}
