import type { Operation } from '../../../schemas/operations.ts';
import { DAY } from '../../platform/limits/units.ts';
import { defineCollection } from '../../platform/store/collection.ts';

const RETENTION_MS = 14 * DAY;

export type OperationRecord = Pick<Operation, 'id' | 'type' | 'started_by' | 'created_at'>;

export const operationRecords = defineCollection<OperationRecord>()({
  name: 'operations',
  fields: ({ created_at }) => ({ created_at }),
  queries: { recent: { orderBy: 'created_at', descending: true } },
  expiresAt: ({ created_at }) => Date.parse(created_at) + RETENTION_MS,
});

/** Progress for one shard of an operation's steps, so that parallel jobs do not all write one document. */
export interface OperationTally extends Pick<Operation, 'github_requests' | 'entity_writes' | 'errors'> {
  operation: string;
  /** The ids of the steps that have not ended. */
  open: string[];
  done: number;
  failed: number;
  has_begun?: boolean;
  paused?: { until: number; reason: string };
  updated_at: number;
}

export const tallies = defineCollection<OperationTally>()({
  name: 'operation_tallies',
  fields: ({ operation }) => ({ operation }),
  queries: { ofOperation: { equal: ['operation'] } },
  expiresAt: ({ updated_at }) => updated_at + RETENTION_MS,
});
