import type { RuleResult } from '../../../../schemas/scorecard-api.ts';

export type RuleOutcome = Pick<RuleResult, 'status' | 'reason'>;

export const PASS: RuleOutcome = { status: 'pass', reason: null };
export const fail = (reason: string): RuleOutcome => ({ status: 'fail', reason });
export const skip = (reason: string): RuleOutcome => ({ status: 'skipped', reason });
