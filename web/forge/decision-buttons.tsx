import { Check, X } from 'lucide-react';
import { useState } from 'react';
import type { RunSummary } from '../../schemas/forge-api.ts';
import { describeRequester } from '../../shared/forge/status.pure.ts';
import { api } from '../app/api.ts';
import { Button } from '../ui/button.tsx';
import { Confirm } from '../ui/confirm.tsx';
import { Field, Textarea } from '../ui/form.tsx';
import { useDialogDraft } from '../ui/use-draft.ts';
import { SecretFiles } from './secret-files.tsx';

const WORDS = {
  approve: { label: 'Approve', done: 'Approved' },
  reject: { label: 'Reject', done: 'Rejected' },
};

interface DecisionProps {
  run: RunSummary;
  verb: keyof typeof WORDS;
  onClose: () => void;
}

function DecisionDialog({ run, verb, onClose }: DecisionProps) {
  const { values, bind, close } = useDialogDraft(`${verb}:${run.id}`, { comment: '' }, onClose);
  // The decision is for the step that was on the screen, even if the run moves on meanwhile.
  const [step] = useState(run.approval?.current_step);
  const { label, done } = WORDS[verb];
  return (
    <Confirm
      title={`${label} “${run.mold_title}”?`}
      description={`${describeRequester(run.requested_by)} asked for version ${run.mold_version}, with the inputs shown.`}
      confirmLabel={label}
      danger={verb === 'reject'}
      run={() => api.post(`forge/runs/${run.id}/${verb}`, { ...values, step })}
      refreshes={['forge/runs', 'forge/approvals']}
      done={done}
      onClose={close}
    >
      {verb === 'approve' && <SecretFiles files={run.secret_files} />}
      <Field label="Comment">
        <Textarea maxLength={2000} {...bind('comment')} />
      </Field>
    </Confirm>
  );
}

export function DecisionButtons({ run }: { run: RunSummary }) {
  const [verb, setVerb] = useState<DecisionProps['verb']>();
  return (
    <>
      <Button icon={X} onClick={() => setVerb('reject')}>
        Reject
      </Button>
      <Button icon={Check} variant="primary" onClick={() => setVerb('approve')}>
        Approve
      </Button>
      {verb && <DecisionDialog run={run} verb={verb} onClose={() => setVerb(undefined)} />}
    </>
  );
}
