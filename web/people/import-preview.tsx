import type { ImportResult, RowProblem } from '../../schemas/people.ts';
import { Badge } from '../ui/badge.tsx';
import { Card, Row, Rows } from '../ui/card.tsx';
import { formatCount } from '../ui/format.ts';
import { ShowMore } from '../ui/show-more.tsx';
import { Aside, Nothing } from './parts.tsx';

const ACTIONS = {
  created: { tone: 'success', label: 'New' },
  updated: { tone: 'info', label: 'Changed' },
  removed: { tone: 'danger', label: 'Removed' },
} as const;

const renderLimitNote = (shown: number, total: number) =>
  shown < total && <Nothing>Only the first {formatCount(shown)} are listed.</Nothing>;

function Problems({ title, problems, total }: { title: string; problems: RowProblem[]; total: number }) {
  if (total === 0) return null;
  return (
    <Card title={title} count={total} flush>
      <Rows>
        <ShowMore items={problems}>
          {({ line, message }, at) => (
            <Row key={at}>
              <span className="w-16 shrink-0 text-faint tabular-nums">Line {line}</span>
              <span className="min-w-0 wrap-anywhere">{message}</span>
            </Row>
          )}
        </ShowMore>
      </Rows>
      {renderLimitNote(problems.length, total)}
    </Card>
  );
}

export const countChanges = ({ counts }: ImportResult) => counts.created + counts.updated + counts.removed;

export function ImportPreview({ result }: { result: ImportResult }) {
  const { counts, changes, errors, warnings, dry_run } = result;
  const unchanged = <span className="text-faint">{formatCount(counts.unchanged)} unchanged</span>;
  return (
    <>
      <Problems title="Rows with errors" problems={errors} total={counts.errors} />
      <Problems title="Warnings" problems={warnings} total={counts.warnings} />
      <Card
        title={dry_run ? 'What will change' : 'What changed'}
        count={countChanges(result)}
        actions={unchanged}
        flush
      >
        {changes.length === 0 && <Nothing>Nothing.</Nothing>}
        <Rows>
          <ShowMore items={changes}>
            {({ action, email, value, detail }, at) => (
              <Row key={at}>
                <span className="w-16 shrink-0">
                  <Badge tone={ACTIONS[action].tone}>{ACTIONS[action].label}</Badge>
                </span>
                <span className="truncate font-mono text-xs">{value}</span>
                <Aside>{detail}</Aside>
                <span className="truncate text-muted">{email}</span>
              </Row>
            )}
          </ShowMore>
        </Rows>
        {renderLimitNote(changes.length, countChanges(result))}
      </Card>
    </>
  );
}
