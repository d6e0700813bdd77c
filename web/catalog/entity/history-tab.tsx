import { History } from 'lucide-react';
import type { AuditEntry } from '../../../schemas/audit.ts';
import type { EntityProps } from '../../app/feature.ts';
import { usePage } from '../../app/queries.ts';
import { Avatar } from '../../ui/avatar.tsx';
import { Diff } from '../../ui/diff.tsx';
import { Disclosure } from '../../ui/disclosure.tsx';
import { humanize, isRecord } from '../../ui/format.ts';
import { PagedList } from '../../ui/paged.tsx';
import { Empty } from '../../ui/states.tsx';
import { RelativeTime } from '../../ui/time.tsx';
import { useFilters } from '../../ui/use-filters.ts';

/** "Spec" tells a reader nothing, so the fields inside it are named instead. */
function listChangedFields(before: Record<string, unknown>, after: Record<string, unknown>): string[] {
  return Object.keys({ ...before, ...after }).flatMap((field) => {
    const [old, now] = [before[field], after[field]];
    if (field === 'spec' && isRecord(old) && isRecord(now)) return listChangedFields(old, now);
    return JSON.stringify(old) === JSON.stringify(now) ? [] : [field];
  });
}

function describeChange({ action, before, after }: AuditEntry): string {
  const verb = humanize(action.replace(/^entity\./, '')).toLowerCase();
  if (!isRecord(before) || !isRecord(after)) return `${verb} this entity`;
  const changed = listChangedFields(before, after).map((field) =>
    humanize(field.replace(/_ref$/, '')).toLowerCase(),
  );
  return `${verb} ${changed.join(', ') || 'this entity'}`;
}

function Change({ entry, startOpen }: { entry: AuditEntry; startOpen: boolean }) {
  const { type } = entry.actor;
  // The system's actors are named after its jobs, which mean nothing to a reader.
  const name = type === 'system' ? 'Portico' : entry.actor.name;
  const summary = (
    <>
      <Avatar name={name} square={type !== 'user'} />
      <span className="min-w-0 flex-1 truncate">
        <span className="font-medium">{name}</span>{' '}
        <span className="text-muted">{describeChange(entry)}</span>
      </span>
      <span className="text-xs text-faint">
        <RelativeTime at={entry.at} />
      </span>
    </>
  );
  return (
    <Disclosure summary={summary} startOpen={startOpen}>
      <Diff before={entry.before} after={entry.after} />
    </Disclosure>
  );
}

export function HistoryTab({ entity }: EntityProps) {
  const { offset } = useFilters();
  const history = usePage(`catalog/entities/${entity.id}/history`, { offset, limit: 20 });
  const empty = (
    <Empty icon={History} title="No changes on record">
      The next change to this entity will appear here.
    </Empty>
  );
  return (
    <PagedList query={history} empty={empty} label="Changes">
      {(entry, at) => <Change key={entry.id} entry={entry} startOpen={at === 0 && !!entry.before} />}
    </PagedList>
  );
}
