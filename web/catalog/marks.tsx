import { CircleAlert, Info, TriangleAlert } from 'lucide-react';
import type { ListedEntity } from '../../schemas/catalog-api.ts';
import { Badge } from '../ui/badge.tsx';
import { pluralize } from '../ui/format.ts';

export function SeverityIcon({ severity, label = severity }: { severity: string; label?: string }) {
  const [Icon, colour] =
    severity === 'error'
      ? [CircleAlert, 'text-danger']
      : severity === 'warning'
        ? [TriangleAlert, 'text-warning']
        : [Info, 'text-info'];
  return (
    <span role="img" aria-label={label} title={label} className="flex h-5 items-center">
      <Icon className={`size-3.5 ${colour}`} />
    </span>
  );
}

export function InferredMark() {
  return <Badge title="No manifest describes this. Portico worked it out by itself.">Inferred</Badge>;
}

export function EntityMarks({ entity: { problem_counts: counts, inferred } }: { entity: ListedEntity }) {
  return (
    <>
      {counts.errors > 0 && <SeverityIcon severity="error" label={pluralize(counts.errors, 'error')} />}
      {counts.warnings > 0 && (
        <SeverityIcon severity="warning" label={pluralize(counts.warnings, 'warning')} />
      )}
      {inferred && <InferredMark />}
    </>
  );
}
