import type { RunApproval } from '../../schemas/forge-api.ts';
import { describeApprovers } from '../../shared/forge/status.pure.ts';
import { Status } from '../ui/badge.tsx';
import { Card } from '../ui/card.tsx';

export function RunApprovalCard({ approval, isPending }: { approval: RunApproval; isPending: boolean }) {
  const { steps, auto_approve_at, auto_approved } = approval;
  return (
    <Card title="Approval">
      <div className="space-y-4 wrap-anywhere">
        {steps.map((step, index) => (
          <div key={index} className="space-y-1">
            <p className="flex justify-between gap-3 font-medium">
              {step.name}
              <span className="shrink-0 font-normal text-faint">
                {step.decisions.filter(({ decision }) => decision === 'approved').length} of{' '}
                {step.required_count}
              </span>
            </p>
            {step.description && <p className="text-muted">{step.description}</p>}
            <p className="text-faint">From {describeApprovers(step)}</p>
            {step.decisions.map(({ by, decision, comment }) => (
              <div key={by.id}>
                <Status tone={decision === 'approved' ? 'success' : 'danger'}>
                  {by.name} {decision}
                </Status>
                {comment && <p className="pl-3.5 whitespace-pre-wrap text-muted">{comment}</p>}
              </div>
            ))}
          </div>
        ))}
        {auto_approved && (
          <p className="text-muted">Approved automatically, because nobody objected in time.</p>
        )}
        {isPending && auto_approve_at && (
          <p className="text-muted">
            Unless it is rejected, it runs on{' '}
            {new Date(auto_approve_at).toLocaleString([], { dateStyle: 'medium', timeStyle: 'short' })}.
          </p>
        )}
      </div>
    </Card>
  );
}
