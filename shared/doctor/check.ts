import type { DoctorCheck } from '../../schemas/doctor.ts';
import { messageOf } from '../platform/errors.ts';

export type Finding = Pick<DoctorCheck, 'status' | 'message'>;

export const ok = (message: string): Finding => ({ status: 'ok', message });
export const warning = (message: string): Finding => ({ status: 'warning', message });
export const failed = (message: string): Finding => ({ status: 'failed', message });

const NAMED = 5;

export const listSome = (names: string[]): string =>
  names.slice(0, NAMED).join(', ') + (names.length > NAMED ? ` and ${names.length - NAMED} more` : '');

/** Whatever `examine` throws fails this check and no other. */
export async function check(
  name: DoctorCheck['name'],
  setting: string | null,
  examine: () => Promise<Finding> | Finding,
): Promise<DoctorCheck> {
  try {
    return { name, setting, ...(await examine()) };
  } catch (error) {
    return { name, setting, ...failed(messageOf(error)) };
  }
}
