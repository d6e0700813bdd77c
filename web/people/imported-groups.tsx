import type { ReactNode } from 'react';
import type { GroupConflict, GroupReport, ImportSource } from '../../schemas/people.ts';
import { Badge, Status } from '../ui/badge.tsx';
import { Card, Row, Rows } from '../ui/card.tsx';
import { formatCount, humanize, pluralize } from '../ui/format.ts';

const Trust = ({ trusted }: { trusted: boolean }) => (
  <Status tone={trusted ? 'success' : 'neutral'}>{trusted ? 'Trusted' : 'Not trusted'}</Status>
);

const SourceRow = ({ id, active_directory, groups, trusted }: ImportSource) => (
  <Row>
    <span className="min-w-0 flex-1 py-1 wrap-anywhere">
      <span className="font-medium">{active_directory ? 'Active Directory' : 'App'}</span>{' '}
      <code className="select-all">{id}</code>{' '}
      <span className="whitespace-nowrap text-faint">{pluralize(groups, 'group')}</span>
    </span>
    <Trust trusted={trusted} />
  </Row>
);

const ClashRow = ({ name, role, groups }: GroupConflict) => (
  <Row>
    <div className="min-w-0 flex-1 space-y-1 py-1 wrap-anywhere">
      <p className="flex flex-wrap items-center gap-2 font-medium">
        {name} {role && <Badge tone="warning">Mapped to {humanize(role)}</Badge>}
      </p>
      {groups.map(({ id, source, trusted }) => (
        <div key={id} className="flex items-center justify-between gap-3">
          <span className="min-w-0 text-muted">
            <code className="select-all">{id}</code> from {source ? <code>{source}</code> : 'Okta'}
          </span>
          <Trust trusted={trusted} />
        </div>
      ))}
    </div>
  </Row>
);

const Note = ({ children }: { children: ReactNode }) => (
  <Row>
    <p className="py-1 text-muted">{children}</p>
  </Row>
);

export function ImportedGroups({ import_sources, clashes, clash_count }: GroupReport) {
  if (import_sources.length === 0) return null;
  return (
    <>
      <Card title="Imported groups" flush>
        <Rows>
          <Note>
            Their names give roles and ownership only if their source is in{' '}
            <code>directory.trusted_group_sources</code>.
          </Note>
          {import_sources.map((source) => (
            <SourceRow key={source.id} {...source} />
          ))}
        </Rows>
      </Card>
      {clash_count > 0 && (
        <Card title="Names that clash" flush>
          <Rows>
            <Note>A name stands for each trusted group that has it. To mean one group, map its id.</Note>
            {clashes.map((clash) => (
              <ClashRow key={clash.name} {...clash} />
            ))}
            {clash_count > clashes.length && (
              <Note>And {formatCount(clash_count - clashes.length)} more.</Note>
            )}
          </Rows>
        </Card>
      )}
    </>
  );
}
