import { Circle, CircleCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import { useData } from '../app/queries.ts';
import { useCan } from '../app/session.ts';
import { ButtonLink } from '../ui/button.tsx';
import { Card, Row, Rows } from '../ui/card.tsx';
import { CrawlButton } from './operation-actions.tsx';
import { HeldRemovalsNotice } from './removals-notice.tsx';

interface StepProps {
  isDone: boolean;
  title: string;
  hint: string;
  action: ReactNode;
}

function Step({ isDone, title, hint, action }: StepProps) {
  return (
    <Row>
      {isDone ? (
        <CircleCheck role="img" aria-label="Done" className="text-success" />
      ) : (
        <Circle role="img" aria-label="To do" className="text-faint" />
      )}
      <div className="min-w-0 flex-1">
        <p className={isDone ? 'text-muted' : 'font-medium'}>{title}</p>
        {!isDone && <p className="text-muted">{hint}</p>}
      </div>
      {!isDone && action}
    </Row>
  );
}

const renderSetupLink = (label: string) => (
  <ButtonLink to="/admin/integrations" size="sm">
    {label}
  </ButtonLink>
);

function FirstSteps() {
  const { data: setup } = useData('admin/setup', undefined, {
    refetchInterval: ({ state: { data } }) => data?.github === true && !data.first_crawl && 3000,
  });
  if (!setup || (setup.identity_provider && setup.github && setup.first_crawl)) return null;
  return (
    <Card title="Set up Portico" flush>
      <Rows>
        <Step
          isDone={setup.identity_provider}
          title="Connect your identity provider"
          hint="People sign in with the accounts that they already have."
          action={renderSetupLink('See how')}
        />
        <Step
          isDone={setup.github}
          title="Connect GitHub"
          hint="The catalog fills itself from your repositories, with or without manifests."
          action={renderSetupLink('See how')}
        />
        <Step
          isDone={setup.first_crawl}
          title="Run the first crawl"
          hint="It starts by itself within the hour. If it fails, Integrations says why."
          action={setup.github && <CrawlButton size="sm" />}
        />
      </Rows>
    </Card>
  );
}

export function AdminHomeCard() {
  if (!useCan('admin:read')) return null;
  return (
    <>
      <FirstSteps />
      <HeldRemovalsNotice />
    </>
  );
}
