import { clsx } from 'clsx';
import { CircleCheck, CircleDashed, CircleMinus, CircleX, Medal } from 'lucide-react';
import type { EntityScorecards, RuleResult } from '../../schemas/scorecard-api.ts';
import { formatReference } from '../../shared/core/reference.ts';
import type { EntityProps } from '../app/feature.ts';
import { useCan } from '../app/session.ts';
import { Card, Rows } from '../ui/card.tsx';
import { pluralize } from '../ui/format.ts';
import { Link } from '../ui/link.tsx';
import { Empty, QueryView } from '../ui/states.tsx';
import { AdoptCard } from './entity-cards.tsx';
import { ScorecardTable } from './list-page.tsx';
import { Level, Percent, toPagePath, useEntityScorecards } from './parts.tsx';
import { PullRequestAction } from './pull-request.tsx';

const STATUSES = {
  fail: { word: 'Fails', icon: CircleX, color: 'text-danger' },
  pending: { word: 'Pending', icon: CircleDashed, color: 'text-warning' },
  pass: { word: 'Passes', icon: CircleCheck, color: 'text-success' },
  skipped: { word: 'Skipped', icon: CircleMinus, color: 'text-faint' },
};
const getRank = ({ status }: RuleResult) => Object.keys(STATUSES).indexOf(status);

function RuleRow({ entityId, scorecard, rule }: { entityId: string; scorecard: string; rule: RuleResult }) {
  const mayRun = useCan('template:run');
  const { word, icon: Icon, color } = STATUSES[rule.status];
  const fails = rule.status === 'fail';
  return (
    <li className="flex gap-3 px-4 py-2.5">
      <Icon role="img" aria-label={word} aria-hidden={false} className={clsx('mt-0.5', color)} />
      <div className="max-w-2xl min-w-0 flex-1 wrap-anywhere">
        <p className={clsx(fails && 'font-medium')}>{rule.title}</p>
        {(fails || rule.reason) && (
          <p className="text-muted">
            {rule.status === 'skipped' && 'Not counted.'} {rule.reason} {fails && rule.remedy}
          </p>
        )}
        {rule.fix && mayRun && (
          <PullRequestAction
            label="Open a pull request"
            offer={rule.fix}
            path={`catalog/entities/${entityId}/scorecard/fix`}
            request={{ scorecard, rule: rule.id }}
          />
        )}
      </div>
      <span className="ml-auto max-w-24 truncate text-faint">{rule.level}</span>
    </li>
  );
}

function Results({
  entityId,
  scorecard,
}: {
  entityId: string;
  scorecard: EntityScorecards['scorecards'][number];
}) {
  const { name, title, level, next_level, percent, rules } = scorecard;
  const toGo = rules.filter((rule) => rule.level === next_level && ['fail', 'pending'].includes(rule.status));
  const standing = (
    <>
      <Level level={level} />
      <Percent value={percent} />
    </>
  );
  return (
    <Card title={title} actions={standing} flush>
      <Rows>
        {rules
          .toSorted((a, b) => getRank(a) - getRank(b))
          .map((rule) => (
            <RuleRow key={rule.id} entityId={entityId} scorecard={name} rule={rule} />
          ))}
      </Rows>
      <p className="flex flex-wrap justify-between gap-x-4 border-t px-4 py-2.5 text-muted">
        <span>
          {next_level && toGo.length > 0 && `${pluralize(toGo.length, 'more rule')} to reach ${next_level}`}
        </span>
        <Link to={toPagePath(name)} className="link">
          Compare with others
        </Link>
      </p>
    </Card>
  );
}

export function ScorecardTab({ entity }: EntityProps) {
  const query = useEntityScorecards(entity.id);
  const isTeam = entity.kind === 'group';
  return (
    <QueryView query={query}>
      {({ scorecards }) => (
        <div key={entity.id} className="space-y-5">
          <AdoptCard entity={entity} />
          {scorecards.map((scorecard) => (
            <Results key={scorecard.name} entityId={entity.id} scorecard={scorecard} />
          ))}
          {isTeam && <ScorecardTable owner={formatReference(entity)} />}
          {!isTeam && scorecards.length === 0 && (
            <Empty title="No scorecard applies" icon={Medal}>
              Each scorecard says which entities it is for, and none names this one.
            </Empty>
          )}
        </div>
      )}
    </QueryView>
  );
}
