import { toEntityPath } from '../../shared/core/reference.ts';
import type { EntityProps } from '../app/feature.ts';
import { useCan } from '../app/session.ts';
import { Card, Row, Rows } from '../ui/card.tsx';
import { Link } from '../ui/link.tsx';
import { Level, Percent, useEntityScorecards } from './parts.tsx';
import { PullRequestAction } from './pull-request.tsx';

export function AdoptCard({ entity }: Pick<EntityProps, 'entity'>) {
  const adoption = useEntityScorecards(entity.id).data?.adoption;
  const mayRun = useCan('template:run');
  if (!adoption || !mayRun) return null;
  return (
    <Card title="Give it a manifest">
      <p className="text-muted">
        Open a pull request with a manifest of all that was inferred, for its team to correct and extend.
      </p>
      <PullRequestAction
        key={entity.id}
        label="Adopt"
        offer={adoption}
        path={`catalog/entities/${entity.id}/adopt`}
      />
    </Card>
  );
}

export function ScoreCard({ entity }: EntityProps) {
  const scorecards = useEntityScorecards(entity.id).data?.scorecards;
  if (!scorecards?.length) return null;
  return (
    <Card title="Scorecards" flush>
      <Rows>
        {scorecards.map(({ name, title, level, percent }) => (
          <Row key={name}>
            <Link
              to={`${toEntityPath(entity)}?tab=scorecard`}
              className="line-clamp-2 min-w-0 flex-1 hover:text-accent"
            >
              {title}
            </Link>
            <Level level={level} />
            <Percent value={percent} />
          </Row>
        ))}
      </Rows>
    </Card>
  );
}
