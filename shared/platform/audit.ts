import { randomBytes } from 'node:crypto';
import type { AuditEntry } from '../../schemas/audit.ts';
import type { Page, Paging } from '../../schemas/common.ts';
import { getIsoNow } from './clock.ts';
import type { Context } from './context.ts';
import { defineCollection } from './store/collection.ts';
import type { Transaction } from './store/transaction.ts';

export const auditLog = defineCollection<AuditEntry>()({
  name: 'audit',
  fields: ({ id, actor, action, resource_type, resource_id }) => ({
    // Ids begin with the time, so they order entries even within one millisecond.
    position: id,
    actor: actor.email?.toLowerCase() ?? actor.id,
    action,
    resource_type,
    resource_id,
  }),
  queries: {
    recent: {
      optional: ['actor', 'action', 'resource_type', 'resource_id'],
      orderBy: 'position',
      descending: true,
    },
  },
});

export interface AuditedChange {
  /** `<resource type>.<past-tense verb>`, such as `entity.updated`. */
  action: `${string}.${string}`;
  id: string;
  /** What a person would call the resource. */
  name: string;
  before?: unknown;
  after?: unknown;
}

let sequence = 0;
const instance = randomBytes(4).toString('hex');

/** Records a change in the transaction that makes it. `before` and `after` must hold no secret. */
export function audit(ctx: Context, tx: Transaction, change: AuditedChange): void {
  const at = getIsoNow(ctx.clock);
  const id = `${at}-${(sequence++).toString(36).padStart(8, '0')}-${instance}`;
  const { type, id: actorId, name, email } = ctx.actor;
  tx.put(auditLog, id, {
    id,
    at,
    actor: { type, id: actorId, name, email },
    action: change.action,
    resource_type: change.action.slice(0, change.action.lastIndexOf('.')),
    resource_id: change.id,
    resource_name: change.name,
    before: change.before ?? null,
    after: change.after ?? null,
    request_id: ctx.requestId,
  });
}

export interface AuditFilters extends Paging {
  /** An email address, or the id of an actor that has none. */
  actor?: string;
  action?: string;
  resource_type?: string;
  resource_id?: string;
  /** Inclusive, as ISO timestamps or dates. */
  from?: string;
  to?: string;
}

/** Newest first. */
export async function listAudit(ctx: Context, filters: AuditFilters): Promise<Page<AuditEntry>> {
  const { offset, limit, from, to, actor, action, resource_type, resource_id } = filters;
  const equal = {
    actor: actor?.includes('@') ? actor.toLowerCase() : actor,
    action,
    resource_type,
    resource_id,
  };
  const selection = { equal, from, to: to && `${to}~` };
  const [{ items }, total] = await Promise.all([
    ctx.store.query(auditLog, 'recent', { ...selection, offset, limit }),
    ctx.store.count(auditLog, 'recent', selection),
  ]);
  return { data: items, pagination: { offset, limit, total } };
}
