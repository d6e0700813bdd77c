import type { ApprovalFlow, ApprovalStep, MoldFile } from '../../../../schemas/mold.ts';
import { forgeLimits } from '../../../platform/limits/forge.ts';
import type { MoldDiagnostics } from './diagnostics.ts';

const isPerson = (approver: string): boolean => /^user:|.@/i.test(approver);

function readFlowSteps(
  findings: MoldDiagnostics,
  flow: NonNullable<MoldFile['approvalFlow']>,
): ApprovalStep[] {
  const { steps = [] } = flow;
  if (steps.length > forgeLimits.approvalSteps) {
    findings.error(['approvalFlow', 'steps'], `may have at most ${forgeLimits.approvalSteps} steps`);
  }
  return steps.map(({ name, description, approvers, required_count = 1 }, index) => {
    const path = ['approvalFlow', 'steps', index];
    if (approvers.length > forgeLimits.approversPerStep) {
      findings.error(
        [...path, 'approvers'],
        `may name at most ${forgeLimits.approversPerStep} people or teams`,
      );
    }
    const people = new Set(approvers.map((approver) => approver.toLowerCase())).size;
    if (approvers.every(isPerson) && required_count > people) {
      findings.error([...path, 'required_count'], `is ${required_count}, but only ${people} can approve`);
    }
    return { name: name ?? `Approval ${index + 1}`, description, approvers, required_count };
  });
}

/** Reads `approvalFlow` and the approval keys of `metadata`. A mold that has both gets the steps of both. */
export function readApproval(
  findings: MoldDiagnostics,
  { approvalFlow, metadata }: MoldFile,
): ApprovalFlow | undefined {
  const flow = approvalFlow?.required === false ? undefined : approvalFlow;
  const steps = flow ? readFlowSteps(findings, flow) : [];
  const { reason, minimumApprovers, approverGroups = [] } = metadata.approvalMetadata ?? {};
  const isAsked = metadata.requiresApproval ?? metadata.approvalMetadata !== undefined;
  if ((isAsked && metadata.approvalMetadata) || (steps.length === 0 && (isAsked || flow))) {
    const required_count = Math.max(1, minimumApprovers ?? 1);
    steps.push({ name: 'Approval', description: reason, approvers: approverGroups, required_count });
  }
  const after = flow?.auto_approve_after || undefined;
  const { least, most } = forgeLimits.autoApproveSeconds;
  if (after && (after < least || after > most)) {
    findings.error(['approvalFlow', 'auto_approve_after'], `must be from ${least} to ${most} seconds`);
  }
  return steps.length > 0 ? { steps, auto_approve_after: after } : undefined;
}
