import type { LucideIcon } from 'lucide-react';
import type { DocSummary } from '../../../schemas/docs.ts';
import type { Entity } from '../../../schemas/entity.ts';
import { toEntityPath } from '../../../shared/core/reference.ts';
import { toQueryString } from '../../app/api.ts';
import { usePage } from '../../app/queries.ts';
import { Badge, type StatusTone } from '../../ui/badge.tsx';
import { Card, Row, Rows } from '../../ui/card.tsx';
import { humanize } from '../../ui/format.ts';
import { isHttpUrl, Link } from '../../ui/link.tsx';
import { ShowMore } from '../../ui/show-more.tsx';
import { toText, type SpecItem } from './spec-value.tsx';

const SEVERITY_TONES: Partial<Record<string, StatusTone>> = { critical: 'danger', high: 'warning' };

/** The docs reader if the file was crawled, and otherwise the file in its repository. */
function toFileUrl(target: string, entity: Entity, docs: DocSummary[]): string {
  if (isHttpUrl(target)) return target;
  const [, path = '', fragment = ''] = /^(?:\.{0,2}\/)*([^#]*)(.*)$/s.exec(target) ?? [];
  // Manifest formats use different base folders for paths, so fall back to matching the end.
  const doc = docs.find((each) => each.path === path) ?? docs.find((each) => each.path?.endsWith(`/${path}`));
  if (doc) return toEntityPath(entity) + toQueryString({ tab: 'docs', doc: doc.id }) + fragment;
  const repository = entity.scm.url?.replace(/(\.git)?\/?$/, '');
  return repository && path
    ? `${repository}/blob/HEAD/${path.split('/').map(encodeURIComponent).join('/')}`
    : '';
}

interface FilesProps {
  title: string;
  icon: LucideIcon;
  entity: Entity;
  files: SpecItem[];
}

/** Documents that a manifest names, such as runbooks. */
export function FilesCard({ title, icon: Icon, entity, files }: FilesProps) {
  const docs = usePage(
    'docs',
    { entity_id: entity.id, source: 'repository', limit: 100 },
    { enabled: files.length > 0 },
  );
  if (files.length === 0) return null;
  return (
    <Card title={title} flush>
      <Rows>
        <ShowMore items={files}>
          {(file, at) => {
            const target = toText(file.url ?? file.path);
            const severity = toText(file.severity);
            return (
              <Row key={at}>
                <Icon className="text-faint" />
                <Link
                  to={toFileUrl(target, entity, docs.data?.data ?? [])}
                  className="truncate font-medium hover:text-accent"
                >
                  {toText(file.title) || target}
                </Link>
                <span className="min-w-0 flex-1 truncate text-faint">{toText(file.description)}</span>
                {severity && <Badge tone={SEVERITY_TONES[severity]}>{humanize(severity)}</Badge>}
              </Row>
            );
          }}
        </ShowMore>
      </Rows>
    </Card>
  );
}
