import {
  RUN_VERBS,
  type ApprovalDecision,
  type RunParticipant,
  type RunVerb,
} from '../../../../schemas/forge-api.ts';
import type { ApprovalStep } from '../../../../schemas/mold.ts';
import { loadOwnership, type Ownership } from '../../../catalog/ownership.ts';
import { foldCase } from '../../../core/reference.ts';
import { can, type Actor } from '../../../platform/actor.ts';
import type { Context } from '../../../platform/context.ts';
import { conflict, forbidden, type PorticoError } from '../../../platform/errors.ts';
import { describeApprovers, hasEnded, readApprover } from '../../status.pure.ts';
import { getPrincipalId } from '../../trust.ts';
import { isRollingBack, type RunRecord } from './record.ts';

export const toParticipant = (actor: Actor): RunParticipant => ({
  id: getPrincipalId(actor),
  name: actor.name,
  email: actor.email,
  ...(actor.email && { email_trusted: actor.trustedEmail !== null }),
});

/** What the caller may do with runs. It does no I/O, so it can be used inside a transaction. */
export class RunRights {
  constructor(
    private readonly actor: Actor,
    private readonly ownership?: Ownership,
  ) {}

  canSee(run: RunRecord): boolean {
    const steps = run.approval?.steps ?? [];
    const hasDecided = ({ by }: ApprovalDecision) => by.id === getPrincipalId(this.actor);
    return (
      this.canManage(run) || steps.some((step) => this.isApprover(step) || step.decisions.some(hasDecided))
    );
  }

  /** Why the caller cannot do this now, if they cannot. */
  findDenial(verb: RunVerb, run: RunRecord): PorticoError | undefined {
    if (verb === 'approve' || verb === 'reject') return this.findDecisionDenial(run);
    if (!this.canManage(run) || !can(this.actor, 'template:run')) {
      return forbidden(`Only whoever requested a run, or a platform engineer, can ${verb} it`);
    }
    if (verb === 'cancel')
      return hasEnded(run) ? conflict(`The run has already ended: it is ${run.status}`) : undefined;
    if (verb === 'rollback') return findRollbackDenial(run);
    if (run.status !== 'failed')
      return conflict(`Only a failed run can be retried, and this one is ${run.status}`);
    return undefined;
  }

  require(verb: RunVerb, run: RunRecord): void {
    const refusal = this.findDenial(verb, run);
    if (refusal) throw refusal;
  }

  listAllowed(run: RunRecord): RunVerb[] {
    return RUN_VERBS.filter((verb) => !this.findDenial(verb, run));
  }

  /** Matches by principal or by email. The email may be untrusted, so use this only to deny. */
  private isSamePerson({ id, email }: RunParticipant): boolean {
    return (
      id === getPrincipalId(this.actor) ||
      (email !== null && foldCase(email) === foldCase(this.actor.email ?? ''))
    );
  }

  private canManage(run: RunRecord): boolean {
    return run.requested_by.id === getPrincipalId(this.actor) || can(this.actor, 'template:manage');
  }

  private isApprover({ approvers }: ApprovalStep): boolean {
    if (approvers.length === 0) return can(this.actor, 'template:manage');
    return approvers.some((approver) => this.ownership?.owns(readApprover(approver)));
  }

  private findDecisionDenial(run: RunRecord): PorticoError | undefined {
    const step = run.approval?.steps[run.approval.current_step];
    if (run.status !== 'pending_approval' || !step)
      return conflict(`The run awaits no approval: it is ${run.status}`);
    if (this.isSamePerson(run.requested_by))
      return forbidden('Nobody decides on their own run. Cancel it if it is not wanted.');
    if (this.actor.type === 'api_key' && !can(this.actor, 'template:run')) {
      return forbidden('This API key can only read, so it cannot decide on a run');
    }
    if (!this.isApprover(step)) return forbidden(`${step.name} is for ${describeApprovers(step)} to decide`);
    if (step.decisions.some(({ by }) => this.isSamePerson(by)))
      return conflict(`You have already approved ${step.name}`);
    return undefined;
  }
}

function findRollbackDenial(run: RunRecord): PorticoError | undefined {
  if (!run.has_rollback) return conflict('This mold has no rollback steps');
  if (isRollingBack(run)) return conflict('The rollback of this run has already been started');
  // If the run created nothing, a rollback could delete somebody else's resource of the same name.
  const isHalfDone = ['failed', 'cancelled'].includes(run.status) && run.resources.length > 0;
  return isHalfDone
    ? undefined
    : conflict('Only a run that stopped after making something can be rolled back');
}

/** The catalog, which knows the caller's teams, is loaded only if one of the runs has approvers. */
export async function loadRunRights(ctx: Context, subjects: RunRecord[]): Promise<RunRights> {
  const { actor } = ctx;
  if (!subjects.some(({ approval }) => approval)) return new RunRights(actor);
  return new RunRights(actor, await loadOwnership(ctx));
}
