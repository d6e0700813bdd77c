import type { RunStatus } from '../../schemas/forge-api.ts';
import type { StatusTone } from '../ui/badge.tsx';

export const RUN_STATUSES: Record<RunStatus, { label: string; tone: StatusTone }> = {
  pending_approval: { label: 'Awaiting approval', tone: 'warning' },
  queued: { label: 'Queued', tone: 'info' },
  running: { label: 'Running', tone: 'info' },
  succeeded: { label: 'Succeeded', tone: 'success' },
  failed: { label: 'Failed', tone: 'danger' },
  rejected: { label: 'Rejected', tone: 'danger' },
  cancelled: { label: 'Cancelled', tone: 'neutral' },
};
