import type { DoctorCheck } from '../../../schemas/doctor.ts';
import { getErrorMessage } from '../../platform/errors.ts';

export type CheckFinding = Pick<DoctorCheck, 'status' | 'message'>;

export const ok = (message: string): CheckFinding => ({ status: 'ok', message });
export const warning = (message: string): CheckFinding => ({ status: 'warning', message });
export const failed = (message: string): CheckFinding => ({ status: 'failed', message });

const NAMED = 5;

export const formatFirstFew = (names: string[]): string =>
  names.slice(0, NAMED).join(', ') + (names.length > NAMED ? ` and ${names.length - NAMED} more` : '');

/** Whatever `examine` throws fails this check and no other. */
export async function runCheck(
  name: DoctorCheck['name'],
  setting: string | null,
  examine: () => Promise<CheckFinding> | CheckFinding,
): Promise<DoctorCheck> {
  try {
    return { name, setting, ...(await examine()) };
  } catch (error) {
    return { name, setting, ...failed(getErrorMessage(error)) };
  }
}
