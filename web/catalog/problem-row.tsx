import type { ReactNode } from 'react';
import type { CatalogProblem } from '../../schemas/catalog-api.ts';
import { EntityLink, OwnerLink } from '../ui/entity.tsx';
import { pluralize } from '../ui/format.ts';
import { ExternalLink } from '../ui/link.tsx';
import { SeverityIcon } from './marks.tsx';

const SHOWN_ENTITIES = 3;

interface FindingProps {
  finding: { severity: string; message: string; field: string | null; remedy?: string | null };
  children: ReactNode;
}

/** What is wrong and what to do about it; the children say where. */
export function Finding({ finding: { severity, message, field, remedy }, children }: FindingProps) {
  return (
    <li className="flex gap-2.5 px-4 py-3">
      <SeverityIcon severity={severity} />
      <div className="min-w-0 flex-1 wrap-anywhere">
        <p className="font-medium">
          {field && !message.includes(field) && <code className="mr-1.5 text-xs">{field}</code>}
          {message}
        </p>
        {remedy && <p className="text-muted">{remedy}</p>}
        <div className="mt-1 flex flex-wrap items-center gap-x-4 gap-y-1 text-xs leading-5 text-muted">
          {children}
        </div>
      </div>
    </li>
  );
}

export function ProblemRow({ problem, brief }: { problem: CatalogProblem; brief?: boolean }) {
  const { repo, path, line, url, entities, owners } = problem;
  const place = [repo, path].filter(Boolean).join('/') + (line ? `:${line}` : '');
  return (
    <Finding finding={problem}>
      {place && <ExternalLink href={url}>{place}</ExternalLink>}
      {!brief && (
        <>
          {entities.slice(0, SHOWN_ENTITIES).map((entity) => (
            <EntityLink key={entity.id} entity={entity} />
          ))}
          {entities.length > SHOWN_ENTITIES && `and ${pluralize(entities.length - SHOWN_ENTITIES, 'other')}`}
          {owners.map((owner) => (
            <OwnerLink key={owner} owner={owner} />
          ))}
        </>
      )}
    </Finding>
  );
}
