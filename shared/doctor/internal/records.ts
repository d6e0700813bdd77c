import type { DoctorCheck } from '../../../schemas/doctor.ts';
import { defineJob } from '../../platform/jobs/job.ts';
import { DAY } from '../../platform/limits/units.ts';
import { defineCollection } from '../../platform/store/collection.ts';

export type QueueProbe = 'queue' | 'delayed_queue';

export interface DoctorRun {
  id: string;
  started_at: number;
  checks: DoctorCheck[];
  /** When each test message reached its worker. */
  arrived_at: Partial<Record<QueueProbe, number>>;
}

export const doctorRuns = defineCollection<DoctorRun>()({
  name: 'doctor_examinations',
  expiresAt: ({ started_at }) => started_at + DAY,
});

/** When the most frequent schedule last fired. */
export const heartbeats = defineCollection<{ at: number }>()({ name: 'doctor_heartbeats', global: true });

export const probeJob = defineJob<{ id: string; trip: QueueProbe }>('doctor.trip', 'sync');
