import { RUN_VERBS, type Decision, type Person, type RunVerb } from '../../../schemas/forge-api.ts';
import type { ApprovalStep } from '../../../schemas/mold.ts';
import { ownershipOf, type Ownership } from '../../catalog/ownership.ts';
import { fold } from '../../core/reference.ts';
import { can, type Actor } from '../../platform/actor.ts';
import type { Context } from '../../platform/context.ts';
import { conflict, forbidden, type PorticoError } from '../../platform/errors.ts';
import { approversOf, hasEnded, readApprover } from '../status.pure.ts';
import { principalOf } from '../trust.ts';
import { isRollingBack, type RunRecord } from './record.ts';

export const personOf = (actor: Actor): Person => ({
  id: principalOf(actor),
  name: actor.name,
  email: actor.email,
  ...(actor.email && { email_trusted: actor.trustedEmail !== null }),
});

/** What the caller may do with runs. It makes no call, so it can be asked inside a transaction. */
export class Rights {
  constructor(
    private readonly actor: Actor,
    private readonly ownership?: Ownership,
  ) {}

  maySee(run: RunRecord): boolean {
    const steps = run.approval?.steps ?? [];
    const hasDecided = ({ by }: Decision) => by.id === principalOf(this.actor);
    return (
      this.mayManage(run) || steps.some((step) => this.isApprover(step) || step.decisions.some(hasDecided))
    );
  }

  /** Why the caller cannot do this now, if they cannot. */
  refusal(verb: RunVerb, run: RunRecord): PorticoError | undefined {
    if (verb === 'approve' || verb === 'reject') return this.decisionRefusal(run);
    if (!this.mayManage(run) || !can(this.actor, 'template:run')) {
      return forbidden(`Only whoever requested a run, or a platform engineer, can ${verb} it`);
    }
    if (verb === 'cancel')
      return hasEnded(run) ? conflict(`The run has already ended: it is ${run.status}`) : undefined;
    if (verb === 'rollback') return rollbackRefusal(run);
    if (run.status !== 'failed')
      return conflict(`Only a failed run can be retried, and this one is ${run.status}`);
    return undefined;
  }

  demand(verb: RunVerb, run: RunRecord): void {
    const refusal = this.refusal(verb, run);
    if (refusal) throw refusal;
  }

  allowed(run: RunRecord): RunVerb[] {
    return RUN_VERBS.filter((verb) => !this.refusal(verb, run));
  }

  /** One person is one person under any key, and under two accounts with one address. It only ever refuses. */
  private is({ id, email }: Person): boolean {
    return id === principalOf(this.actor) || (email !== null && fold(email) === fold(this.actor.email ?? ''));
  }

  private mayManage(run: RunRecord): boolean {
    return run.requested_by.id === principalOf(this.actor) || can(this.actor, 'template:manage');
  }

  private isApprover({ approvers }: ApprovalStep): boolean {
    if (approvers.length === 0) return can(this.actor, 'template:manage');
    return approvers.some((approver) => this.ownership?.owns(readApprover(approver)));
  }

  private decisionRefusal(run: RunRecord): PorticoError | undefined {
    const step = run.approval?.steps[run.approval.current_step];
    if (run.status !== 'pending_approval' || !step)
      return conflict(`The run awaits no approval: it is ${run.status}`);
    if (this.is(run.requested_by))
      return forbidden('Nobody decides on their own run. Cancel it if it is not wanted.');
    if (this.actor.type === 'api_key' && !can(this.actor, 'template:run')) {
      return forbidden('This API key can only read, so it cannot decide on a run');
    }
    if (!this.isApprover(step)) return forbidden(`${step.name} is for ${approversOf(step)} to decide`);
    if (step.decisions.some(({ by }) => this.is(by)))
      return conflict(`You have already approved ${step.name}`);
    return undefined;
  }
}

function rollbackRefusal(run: RunRecord): PorticoError | undefined {
  if (!run.has_rollback) return conflict('This mold has no rollback steps');
  if (isRollingBack(run)) return conflict('The rollback of this run has already been started');
  // A rollback that deletes what the first step failed to create would delete somebody else's.
  const isHalfDone = ['failed', 'cancelled'].includes(run.status) && run.resources.length > 0;
  return isHalfDone
    ? undefined
    : conflict('Only a run that stopped after making something can be rolled back');
}

/** The catalog, which knows the caller's teams, is loaded only if one of the runs has approvers. */
export async function rightsOver(ctx: Context, subjects: RunRecord[]): Promise<Rights> {
  const { actor } = ctx;
  if (!subjects.some(({ approval }) => approval)) return new Rights(actor);
  return new Rights(actor, await ownershipOf(ctx));
}
