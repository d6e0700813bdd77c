import { Type, type Static } from '@sinclair/typebox';
import { Enum, Nullable, Timestamp } from './common.ts';

const STATUSES = ['ok', 'warning', 'failed', 'pending'] as const;

export const DoctorCheck = Type.Object({
  name: Enum([
    'store',
    'indexes',
    'queue',
    'delayed_queue',
    'schedules',
    'secret',
    'identity_provider',
    'admission',
    'addresses',
    'rate_limits',
    'directory',
    'github',
    'rights',
  ]),
  status: Enum(STATUSES, {
    description: 'A warning means that the portal works, without some feature.',
  }),
  message: Type.String(),
  setting: Nullable(Type.String({ description: 'The key of portico.yaml that the check is about.' })),
});
export type DoctorCheck = Static<typeof DoctorCheck>;

export const DoctorReport = Type.Object({
  id: Type.String(),
  started_at: Timestamp,
  status: Enum(STATUSES, {
    description: 'Pending while a test message is under way, then the worst of the checks.',
  }),
  checks: Type.Array(DoctorCheck),
});
export type DoctorReport = Static<typeof DoctorReport>;
