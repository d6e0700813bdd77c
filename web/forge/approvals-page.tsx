import { UserCheck } from 'lucide-react';
import type { RunSummary } from '../../schemas/forge-api.ts';
import { describeRequester } from '../../shared/forge/status.pure.ts';
import { usePage } from '../app/queries.ts';
import { ButtonLink } from '../ui/button.tsx';
import { Card } from '../ui/card.tsx';
import { Page } from '../ui/page.tsx';
import { Paged } from '../ui/paged.tsx';
import { Empty } from '../ui/states.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { useFilters } from '../ui/use-filters.ts';
import { DecisionButtons } from './decision-buttons.tsx';
import { RequestSource } from './request-source.tsx';
import { SecretFiles } from './secret-files.tsx';
import { Values } from './values.tsx';

function Request({ run }: { run: RunSummary }) {
  const step = run.approval?.steps[run.approval.current_step];
  return (
    <Card title={run.mold_title} actions={<RelativeTime at={run.created_at} />}>
      <div className="space-y-4 wrap-anywhere">
        <div>
          <p>
            <span className="font-medium">{describeRequester(run.requested_by)}</span> asks to run version{' '}
            <RequestSource run={run} />.
          </p>
          <p className="text-muted">{[step?.name, step?.description].filter(Boolean).join(': ')}</p>
        </div>
        <Values values={run.inputs} />
        <SecretFiles files={run.secret_files} />
        <div className="flex flex-wrap justify-end gap-2">
          <ButtonLink variant="ghost" to={`/runs/${run.id}`}>
            See its steps
          </ButtonLink>
          <DecisionButtons run={run} />
        </div>
      </div>
    </Card>
  );
}

export function ApprovalsPage() {
  const { offset } = useFilters();
  const waiting = usePage('forge/approvals', { offset }, { refetchInterval: 60_000 });
  const empty = (
    <Empty icon={UserCheck} title="Nothing awaits you">
      A run appears here when its mold names you or one of your teams as an approver.
    </Empty>
  );
  return (
    <Page title="Approvals" description="Runs that wait for your decision, oldest first." narrow>
      <Paged query={waiting} empty={empty}>
        {(rows) => (
          <div className="space-y-5">
            {rows.map((run) => (
              <Request key={run.id} run={run} />
            ))}
          </div>
        )}
      </Paged>
    </Page>
  );
}
