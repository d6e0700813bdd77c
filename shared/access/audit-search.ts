import type { AuditEntry } from '../../schemas/audit.ts';
import type { Page } from '../../schemas/common.ts';
import { listAudit, type AuditFilters } from '../platform/audit.ts';
import type { Context } from '../platform/context.ts';
import { invalidField } from '../platform/errors.ts';

const DATE = /^\d{4}-\d\d-\d\d$/;
const TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)$/;

/** The log is ordered by UTC text, so a time in another zone must be rewritten to compare. A date is a UTC day. */
function parseTimeBound(field: string, text: string | undefined): string | undefined {
  if (text === undefined) return undefined;
  if (Number.isNaN(Date.parse(text)) || !(DATE.test(text) || TIME.test(text))) {
    throw invalidField(field, 'must be a date such as 2026-12-01, or a time such as 2026-12-01T09:30:00Z');
  }
  return DATE.test(text) ? text : new Date(text).toISOString();
}

export const searchAudit = (ctx: Context, filters: AuditFilters): Promise<Page<AuditEntry>> =>
  listAudit(ctx, {
    ...filters,
    from: parseTimeBound('from', filters.from),
    to: parseTimeBound('to', filters.to),
  });
