import { AsyncLocalStorage } from 'node:async_hooks';
import { randomBytes } from 'node:crypto';
import { DEFAULT_TENANT, memoize, type Platform } from '../platform.ts';
import type { SpanEnding, TraceSpan } from './trace-export.ts';

const current = new AsyncLocalStorage<TraceSpan>();

/** Undefined unless traces are exported, so that tracing costs nothing otherwise. */
export function startSpan(
  { config }: Platform,
  traceId: string,
  parentId: string | undefined,
): TraceSpan | undefined {
  if (!config.telemetry.otlp_endpoint) return undefined;
  return { traceId, spanId: randomBytes(8).toString('hex'), parentId, startedAt: Date.now() };
}

export const withSpan = <T>(span: TraceSpan | undefined, work: () => T): T =>
  span ? current.run(span, work) : work();

/** The span of this trace that is under way, which a job that is enqueued now takes as its parent. */
export function findCurrentSpanId(traceId: string): string | undefined {
  const span = current.getStore();
  return span?.traceId === traceId ? span.spanId : undefined;
}

/** Never rejects, so that a failed export does not fail the request or job. */
export async function endSpan(platform: Platform, span: TraceSpan, ending: SpanEnding): Promise<void> {
  try {
    const { TraceExport } = await import('./trace-export.ts');
    await memoize(platform, DEFAULT_TENANT, TraceExport, () => new TraceExport(platform)).add(span, ending);
  } catch (error) {
    platform.log.warn({ err: error }, 'A span could not be recorded');
  }
}
