import { ArrowDownToLine, ArrowUpFromLine, History } from 'lucide-react';
import type { GitOpsConflict, GitOpsHistoryEntry } from '../../schemas/gitops.ts';
import { Badge } from '../ui/badge.tsx';
import { Button } from '../ui/button.tsx';
import { Card, Row, Rows } from '../ui/card.tsx';
import { CopyButton } from '../ui/copy-button.tsx';
import { Diff } from '../ui/diff.tsx';
import { Disclosure } from '../ui/disclosure.tsx';
import { pluralize } from '../ui/format.ts';
import { ExternalLink } from '../ui/link.tsx';
import { Empty, QueryView } from '../ui/states.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { useFilters } from '../ui/use-filters.ts';
import { GITOPS_PATH, useUnwrapped } from './use-gitops.ts';

const PAGE_SIZE = 25;

function ConflictRow({ entry, conflict }: { entry: GitOpsHistoryEntry; conflict: GitOpsConflict }) {
  const summary = (
    <>
      <span className="min-w-0 flex-1 wrap-anywhere">
        {entry.message} <Badge tone="warning">Conflict</Badge>
      </span>
      <span className="shrink-0 text-xs text-faint">
        <RelativeTime at={entry.timestamp} />
      </span>
    </>
  );
  return (
    <Disclosure summary={summary}>
      <div className="mb-2 flex items-center justify-between gap-3 text-muted">
        <p>From the version by {conflict.changedBy} (−) to the one in Git (+)</p>
        {conflict.lost && <CopyButton text={conflict.lost} label="Copy the version that lost" />}
      </div>
      <Diff before={conflict.lost} after={conflict.kept} />
    </Disclosure>
  );
}

function EntryRow({ entry, webUrl }: { entry: GitOpsHistoryEntry; webUrl: string }) {
  const { direction, message, commit, files, error, timestamp } = entry;
  const Icon = direction === 'push' ? ArrowUpFromLine : ArrowDownToLine;
  return (
    <Row>
      <Icon className="mt-0.5 size-3.5 self-start text-faint" />
      <div className="min-w-0 flex-1 wrap-anywhere">
        <p>{message}</p>
        {error && <p className="text-danger">{error}</p>}
        <p className="flex flex-wrap gap-x-3 text-xs text-faint">
          <span>{direction === 'push' ? 'Push' : 'Pull'}</span>
          {files > 0 && <span>{pluralize(files, 'file')}</span>}
          {commit && <ExternalLink href={`${webUrl}/commit/${commit}`}>{commit.slice(0, 7)}</ExternalLink>}
        </p>
      </div>
      <span className="shrink-0 self-start text-xs text-faint">
        <RelativeTime at={timestamp} />
      </span>
    </Row>
  );
}

export function HistoryList({ webUrl, version }: { webUrl: string; version: unknown }) {
  const { offset, setOffset } = useFilters();
  const history = useUnwrapped(`${GITOPS_PATH}/history`, version, { offset, limit: PAGE_SIZE + 1 });
  const empty = (
    <Empty icon={History} title="Nothing has been synced yet">
      Run a full sync to fill the repository, or pull what it already holds.
    </Empty>
  );
  const renderPager = (hasOlder: boolean) => (
    <>
      <Button
        size="sm"
        variant="ghost"
        disabled={offset === 0}
        onClick={() => setOffset(Math.max(0, offset - PAGE_SIZE))}
      >
        Newer
      </Button>
      <Button size="sm" variant="ghost" disabled={!hasOlder} onClick={() => setOffset(offset + PAGE_SIZE)}>
        Older
      </Button>
    </>
  );
  return (
    <QueryView query={history} empty={empty} isEmpty={({ length }) => length === 0 && offset === 0}>
      {(entries) => (
        <Card
          title="Pushes and pulls"
          flush
          actions={(offset > 0 || entries.length > PAGE_SIZE) && renderPager(entries.length > PAGE_SIZE)}
        >
          <Rows>
            {entries
              .slice(0, PAGE_SIZE)
              .map((entry) =>
                entry.conflict ? (
                  <ConflictRow key={entry.id} entry={entry} conflict={entry.conflict} />
                ) : (
                  <EntryRow key={entry.id} entry={entry} webUrl={webUrl} />
                ),
              )}
          </Rows>
        </Card>
      )}
    </QueryView>
  );
}
