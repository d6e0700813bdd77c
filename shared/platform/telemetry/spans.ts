import { AsyncLocalStorage } from 'node:async_hooks';
import { randomBytes } from 'node:crypto';
import { DEFAULT_TENANT, remember, type Platform } from '../platform.ts';
import type { Span, SpanEnding } from './trace-export.ts';

const current = new AsyncLocalStorage<Span>();

/** Undefined unless traces are exported, so that tracing costs nothing otherwise. */
export function startSpan(
  { config }: Platform,
  traceId: string,
  parentId: string | undefined,
): Span | undefined {
  if (!config.telemetry.otlp_endpoint) return undefined;
  return { traceId, spanId: randomBytes(8).toString('hex'), parentId, startedAt: Date.now() };
}

export const within = <T>(span: Span | undefined, work: () => T): T =>
  span ? current.run(span, work) : work();

/** The span of this trace that is under way, which a job that is enqueued now takes as its parent. */
export function currentSpanId(traceId: string): string | undefined {
  const span = current.getStore();
  return span?.traceId === traceId ? span.spanId : undefined;
}

/** Never rejects: a collector's trouble is not the caller's. */
export async function endSpan(platform: Platform, span: Span, ending: SpanEnding): Promise<void> {
  try {
    const { TraceExport } = await import('./trace-export.ts');
    await remember(platform, DEFAULT_TENANT, TraceExport, () => new TraceExport(platform)).add(span, ending);
  } catch (error) {
    platform.log.warn({ err: error }, 'A span could not be recorded');
  }
}
