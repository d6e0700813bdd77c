import type { Context } from '../context.ts';
import type { JobRecord } from '../jobs/job.ts';
import type { Logger } from '../log.ts';
import type { Platform } from '../platform.ts';
import { getSpanFields } from './log-fields.ts';
import { findMetrics } from './metrics.ts';
import { endSpan, startSpan, withSpan } from './spans.ts';

/** `interrupted`: its end could not be stored, or another worker had taken it over. */
export type JobOutcome = 'succeeded' | 'paused' | 'retrying' | 'failed' | 'interrupted';

/** Gives one run of a job its span, its metrics, its last log line, and a log whose every line names the job. */
export async function observeJob(
  platform: Platform,
  { log: tenantLog }: Pick<Context, 'log'>,
  { id, type, tenant, attempts, trace_id, span_id }: JobRecord,
  run: (log: Logger) => Promise<JobOutcome>,
): Promise<void> {
  const started = performance.now();
  const [metrics, span] = [findMetrics(platform), startSpan(platform, trace_id, span_id)];
  const log = tenantLog.child({ job_id: id, job_type: type, attempts, ...getSpanFields(platform, span) });
  let outcome: JobOutcome = 'interrupted';
  try {
    outcome = await withSpan(span, () => run(log));
  } finally {
    const durationMs = performance.now() - started;
    log.info({ outcome, duration_ms: Math.round(durationMs) }, 'Job finished');
    metrics?.observe({ type, outcome, durationMs });
    const failed = outcome !== 'succeeded' && outcome !== 'paused';
    const attributes = {
      'portico.job.id': id,
      'portico.job.attempt': attempts,
      'portico.job.outcome': outcome,
      'portico.tenant': tenant,
    };
    if (span) await endSpan(platform, span, { name: type, kind: 'job', durationMs, failed, attributes });
  }
}
