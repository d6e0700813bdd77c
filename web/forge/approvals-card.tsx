import { usePage } from '../app/queries.ts';
import { Card, CardLink, Row, Rows } from '../ui/card.tsx';
import { Link } from '../ui/link.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { getRunSubject } from './values.tsx';

/** On the home page, and only while something waits. */
export function ApprovalsCard() {
  const { data: waiting } = usePage('forge/approvals', { limit: 5 });
  if (!waiting?.data.length) return null;
  return (
    <Card
      title="Awaiting your approval"
      count={waiting.pagination.total}
      actions={<CardLink to="/approvals" />}
      flush
    >
      <Rows>
        {waiting.data.map((run) => (
          <Row key={run.id}>
            <span className="min-w-0 flex-1 truncate">
              <Link to={`/runs/${run.id}`} className="font-medium hover:text-accent">
                {run.mold_title}
              </Link>
              <span className="ml-2 text-faint">{getRunSubject(run)}</span>
            </span>
            <span className="text-muted max-sm:hidden">{run.requested_by.name}</span>
            <span className="text-faint">
              <RelativeTime at={run.created_at} />
            </span>
          </Row>
        ))}
      </Rows>
    </Card>
  );
}
