import type { MoldDetail } from '../../schemas/forge-api.ts';
import { describeApprovers } from '../../shared/forge/status.pure.ts';
import { useParam } from '../app/navigation.ts';
import { useData } from '../app/queries.ts';
import { useNoteVisit } from '../app/recent-pages.ts';
import { useCan } from '../app/session.ts';
import { Card, Fact, Facts, Row, Rows } from '../ui/card.tsx';
import { pluralize } from '../ui/format.ts';
import { ExternalLink } from '../ui/link.tsx';
import { Notice } from '../ui/notice.tsx';
import { Columns, Page } from '../ui/page.tsx';
import { QueryView } from '../ui/states.tsx';
import { MoldBadges } from './mold-badges.tsx';
import { MoldForm } from './mold-form.tsx';
import { MoldIcon } from './mold-icon.tsx';
import { SecretFiles } from './secret-files.tsx';

function About({ mold }: { mold: MoldDetail }) {
  const { approval, source } = mold;
  return (
    <>
      {approval && (
        <Card title="Approval">
          <div className="space-y-3 wrap-anywhere">
            {approval.steps.map((step, index) => (
              <div key={index}>
                <p className="font-medium">{step.name}</p>
                <p className="text-muted">
                  {pluralize(step.required_count, 'approval')} from {describeApprovers(step)}
                </p>
              </div>
            ))}
            {approval.auto_approve_after && (
              <p className="text-faint">
                Approved automatically after{' '}
                {pluralize(Math.round(approval.auto_approve_after / 3600), 'hour')}.
              </p>
            )}
          </div>
        </Card>
      )}
      <Card title="What it does" flush>
        <Rows>
          {mold.steps.map(({ id, name, uses }, index) => (
            <Row key={id}>
              <span className="w-4 shrink-0 text-faint tabular-nums">{index + 1}</span>
              <span className="min-w-0 wrap-anywhere">
                {name}
                <code className="block text-xs text-faint">{uses}</code>
              </span>
            </Row>
          ))}
        </Rows>
      </Card>
      <Card title="About">
        <Facts>
          <Fact label="Version">{mold.version}</Fact>
          <Fact label="Author">{mold.author}</Fact>
          <Fact label="Source">
            <ExternalLink href={source.url}>{source.repository}</ExternalLink>
          </Fact>
          <Fact label="Same name in">{mold.shadows.map(({ repository }) => repository).join(', ')}</Fact>
        </Facts>
      </Card>
    </>
  );
}

function Runner({ mold }: { mold: MoldDetail }) {
  const mayRun = useCan('template:run');
  if (!mold.runnable)
    return (
      <Notice tone="warning" title="This mold cannot run">
        {mold.not_runnable_reason}
      </Notice>
    );
  if (!mayRun)
    return <Notice title="Your role cannot run molds">Ask an administrator for the developer role.</Notice>;
  return (
    <>
      {mold.stale && (
        <Notice tone="warning">The file of this mold is broken now. This is its last good version.</Notice>
      )}
      <SecretFiles files={mold.secret_files} />
      <Card title="Inputs">
        <MoldForm key={mold.slug} mold={mold} />
      </Card>
    </>
  );
}

export function MoldPage() {
  const slug = useParam('slug');
  const query = useData(`forge/molds/${encodeURIComponent(slug)}`);
  const { data } = query;
  useNoteVisit('Mold', data?.title, `/molds/${encodeURIComponent(slug)}`);
  return (
    <Page
      title={data?.title ?? slug}
      description={data?.description}
      crumbs={[{ label: 'Molds', to: '/molds' }]}
      leading={data && <MoldIcon icon={data.icon} />}
      badges={data && <MoldBadges mold={data} />}
    >
      <QueryView query={query}>
        {(mold) => (
          <Columns side={<About mold={mold} />}>
            <Runner mold={mold} />
          </Columns>
        )}
      </QueryView>
    </Page>
  );
}
