import { ArrowUpRight } from 'lucide-react';
import type { Run } from '../../schemas/forge-api.ts';
import { describeRequester, hasEnded } from '../../shared/forge/status.pure.ts';
import { useParam } from '../app/navigation.ts';
import { useData } from '../app/queries.ts';
import { Badge } from '../ui/badge.tsx';
import { getButtonClass } from '../ui/button.tsx';
import { Card, Fact, Facts, Row, Rows } from '../ui/card.tsx';
import { humanize } from '../ui/format.ts';
import { ExternalLink } from '../ui/link.tsx';
import { Notice } from '../ui/notice.tsx';
import { Columns, Page } from '../ui/page.tsx';
import { QueryView } from '../ui/states.tsx';
import { RelativeTime } from '../ui/time.tsx';
import { RequestSource } from './request-source.tsx';
import { RunActions } from './run-actions.tsx';
import { RunApprovalCard } from './run-approval.tsx';
import { RunEvents } from './run-events.tsx';
import { RUN_STATUSES } from './run-status.ts';
import { RunSteps } from './run-steps.tsx';
import { SecretFiles } from './secret-files.tsx';
import { getRunSubject, Values } from './values.tsx';

const hasAny = (values: object) => Object.keys(values).length > 0;

function Outcome({ run }: { run: Run }) {
  if (run.error)
    return (
      <Notice tone="danger" title="The run failed">
        {run.error}
      </Notice>
    );
  if (run.cancel_requested && !hasEnded(run)) return <Notice>The run stops after its current step.</Notice>;
  if (run.status !== 'succeeded') return null;
  if (run.dry_run) return <Notice title="Nothing was changed">This is what the run would do.</Notice>;
  const links = run.links.map(({ title, url }, index) => (
    <ExternalLink key={index} href={url} className={getButtonClass()}>
      {title}
      <ArrowUpRight className="size-3.5" />
    </ExternalLink>
  ));
  if (links.length === 0) return null;
  return (
    <Notice tone="success" title="Done">
      <div className="mt-2 flex flex-wrap gap-2">{links}</div>
    </Notice>
  );
}

function Resources({ run: { resources, status } }: { run: Run }) {
  if (resources.length === 0) return null;
  return (
    <Card
      title={status === 'succeeded' ? 'What it made' : 'What it has made so far'}
      count={resources.length}
      flush
    >
      <Rows>
        {resources.map(({ type, name, url }, index) => (
          <Row key={index} className="wrap-anywhere">
            <span className="w-24 shrink-0 text-faint">{humanize(type)}</span>
            <ExternalLink href={url}>{name}</ExternalLink>
          </Row>
        ))}
      </Rows>
    </Card>
  );
}

function Request({ run }: { run: Run }) {
  return (
    <>
      {hasAny(run.inputs) && (
        <Card title="Inputs">
          <Values values={run.inputs} />
        </Card>
      )}
      {run.approval && (
        <RunApprovalCard approval={run.approval} isPending={run.status === 'pending_approval'} />
      )}
      <Card title="Request">
        <Facts>
          <Fact label="By">{describeRequester(run.requested_by)}</Fact>
          <Fact label="When">
            <RelativeTime at={run.created_at} />
          </Fact>
          <Fact label="Mold">
            <RequestSource run={run} />
          </Fact>
          <Fact label="Action">{run.action}</Fact>
        </Facts>
      </Card>
    </>
  );
}

export function RunPage() {
  const query = useData(`forge/runs/${encodeURIComponent(useParam('id'))}`, undefined, {
    refetchInterval: ({ state: { data } }) =>
      !!data && !hasEnded(data) && (data.status === 'pending_approval' ? 5000 : 1000),
  });
  const shown = query.data;
  return (
    <Page
      title={shown?.mold_title ?? 'Run'}
      description={shown && <span className="line-clamp-1">{getRunSubject(shown)}</span>}
      crumbs={[{ label: 'Runs', to: '/runs' }]}
      badges={
        shown && (
          <>
            <Badge role="status" tone={RUN_STATUSES[shown.status].tone}>
              {RUN_STATUSES[shown.status].label}
            </Badge>
            {shown.dry_run && <Badge>Dry run</Badge>}
          </>
        )
      }
      actions={shown && <RunActions key={shown.id} run={shown} />}
    >
      <QueryView query={query}>
        {(run) => (
          <Columns key={run.id} side={<Request run={run} />} sideFirst={run.status === 'pending_approval'}>
            <Outcome run={run} />
            <SecretFiles files={run.secret_files} />
            <Resources run={run} />
            {hasAny(run.outputs) && (
              <Card title="Outputs">
                <Values values={run.outputs} />
              </Card>
            )}
            <RunSteps run={run} />
            <RunEvents run={run} />
          </Columns>
        )}
      </QueryView>
    </Page>
  );
}
