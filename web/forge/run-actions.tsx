import type { ReactElement } from 'react';
import type { Run } from '../../schemas/forge-api.ts';
import { hasEnded } from '../../shared/forge/status.pure.ts';
import { api } from '../app/api.ts';
import { useAction } from '../app/queries.ts';
import { useCan } from '../app/session.ts';
import { Button, ButtonLink } from '../ui/button.tsx';
import { ConfirmButton } from '../ui/confirm.tsx';
import { useDraft } from '../ui/use-draft.ts';
import { DecisionButtons } from './decision-buttons.tsx';

const RETRY = 'Retry from the failed step';
const QUESTIONS = {
  cancel: {
    title: 'Stop this run?',
    description: 'A step that is under way is left to finish. What the run has made stays.',
    confirmLabel: 'Stop the run',
  },
  retry: {
    title: 'Send the request again?',
    description:
      'Its answer never came, so it may have taken effect. Check the other system first, or it may happen twice.',
    confirmLabel: 'Send again',
  },
  rollback: {
    title: 'Roll this run back?',
    description: 'This runs the mold’s own rollback steps, which may delete what the run has made.',
    confirmLabel: 'Roll back',
  },
};
type Verb = keyof typeof QUESTIONS;

/** Opens the mold's form with the inputs of this run. */
function BackToForm({ run }: { run: Run }) {
  const [, setDraft] = useDraft(`mold:${run.mold_slug}`, {});
  if (!useCan('template:run')) return null;
  return (
    <ButtonLink to={`/molds/${run.mold_slug}`} onClick={() => setDraft(run.inputs)}>
      {run.dry_run ? 'Back to the form' : 'Edit and run again'}
    </ButtonLink>
  );
}

export function RunActions({ run }: { run: Run }) {
  const send = (verb: Verb, resend?: boolean) => api.post(`forge/runs/${run.id}/${verb}`, { resend });
  const refreshes = ['forge/runs', 'forge/approvals'];
  const retry = useAction(() => send('retry'), { refreshes });
  const renderConfirm = (verb: Verb, button: ReactElement) => (
    <ConfirmButton
      {...QUESTIONS[verb]}
      button={button}
      danger
      run={() => send(verb, verb === 'retry' || undefined)}
      refreshes={refreshes}
    />
  );
  const can = (verb: Run['allowed'][number]) => run.allowed.includes(verb);
  const isInDoubt = run.steps.findLast(({ status }) => status === 'failed')?.outcome_unknown;
  return (
    <>
      {run.source && hasEnded(run) && <BackToForm run={run} />}
      {can('cancel') && !run.cancel_requested && renderConfirm('cancel', <Button>Cancel run</Button>)}
      {can('rollback') && renderConfirm('rollback', <Button>Roll back</Button>)}
      {can('retry') && isInDoubt && renderConfirm('retry', <Button variant="primary">{RETRY}</Button>)}
      {can('retry') && !isInDoubt && (
        <Button variant="primary" busy={retry.isPending} onClick={() => retry.mutate()}>
          {RETRY}
        </Button>
      )}
      {can('approve') && <DecisionButtons run={run} />}
    </>
  );
}
