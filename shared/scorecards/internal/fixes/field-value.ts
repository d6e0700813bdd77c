import type { FixableField } from '../../../../schemas/scorecard.ts';
import { LIFECYCLES, TIERS } from '../../../../schemas/vocabulary.ts';

const CHOICES: Partial<Record<FixableField, readonly string[]>> = { lifecycle: LIFECYCLES, tier: TIERS };

/** Why a fix cannot set `field` to `value`, if it cannot. */
export function findFixValueProblem(field: FixableField, value: string): string | undefined {
  if (value.trim() === '') return `is required: give the ${field}`;
  const choices = CHOICES[field];
  if (choices && !choices.includes(value)) return `must be one of: ${choices.join(', ')}`;
  return field === 'owner' && /\p{Cc}/u.test(value) ? 'must be one line' : undefined;
}
