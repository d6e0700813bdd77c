import { ROOT_CONTEXT, SpanKind, SpanStatusCode, trace, TraceFlags, type Tracer } from '@opentelemetry/api';
import { OTLPTraceExporter } from '@opentelemetry/exporter-trace-otlp-proto';
import { resourceFromAttributes } from '@opentelemetry/resources';
import {
  BasicTracerProvider,
  BatchSpanProcessor,
  TraceIdRatioBasedSampler,
  type SpanExporter,
} from '@opentelemetry/sdk-trace-base';
import { MINUTE, SECOND } from '../limits/units.ts';
import type { Platform } from '../platform.ts';

export interface SpanEnding {
  name: string;
  kind: 'request' | 'job';
  durationMs: number;
  failed: boolean;
  attributes: Record<string, string | number | undefined>;
}

export interface TraceSpan {
  traceId: string;
  spanId: string;
  parentId: string | undefined;
  /** Epoch milliseconds. */
  startedAt: number;
}

const EXPORT_TIMEOUT_MS = 2 * SECOND;
const BATCH_DELAY_MS = SECOND;
/** A function waits for each export, so a collector that is down must not be waited for each time. */
const BACK_OFF_MS = MINUTE;
const KINDS = { request: SpanKind.SERVER, job: SpanKind.CONSUMER };

const toTracesUrl = (endpoint = '') => endpoint.replace(/(\/v1\/traces)?\/*$/, '/v1/traces');

/** Sends one instance's spans to the collector. It registers nothing globally, so Google's clients add no spans. */
export class TraceExport {
  private readonly processor: BatchSpanProcessor;
  private readonly tracer: Tracer;
  /** Log lines and jobs have quoted a span's ids before it ends, so the SDK is handed them in place of new ones. */
  private ids = { traceId: '', spanId: '' };
  private headers: Record<string, string> = {};
  private backOffUntil = 0;

  constructor(private readonly platform: Platform) {
    const { service_name, sample_ratio } = platform.config.telemetry;
    this.processor = new BatchSpanProcessor(this.createExporter(), { scheduledDelayMillis: BATCH_DELAY_MS });
    this.tracer = new BasicTracerProvider({
      resource: resourceFromAttributes({ 'service.name': service_name }),
      sampler: new TraceIdRatioBasedSampler(sample_ratio),
      idGenerator: { generateTraceId: () => this.ids.traceId, generateSpanId: () => this.ids.spanId },
      spanProcessors: [this.processor],
    }).getTracer('portico');
  }

  async add(span: TraceSpan, ending: SpanEnding): Promise<void> {
    if (this.platform.clock.now() < this.backOffUntil) return;
    try {
      this.headers = await this.readHeaders();
    } catch (error) {
      return this.backOff(error);
    }
    this.record(span, ending);
    // A deployed function gets no CPU once it has answered. The exporter has already logged any failure.
    if (this.platform.projectId) await this.processor.forceFlush().catch(() => undefined);
  }

  private record(span: TraceSpan, { name, kind, durationMs, failed, attributes }: SpanEnding): void {
    const { traceId, parentId, startedAt } = (this.ids = span);
    const parent = parentId && { traceId, spanId: parentId, traceFlags: TraceFlags.SAMPLED, isRemote: true };
    const context = parent ? trace.setSpanContext(ROOT_CONTEXT, parent) : ROOT_CONTEXT;
    const recorded = this.tracer.startSpan(
      name,
      { kind: KINDS[kind], startTime: startedAt, attributes },
      context,
    );
    if (failed) recorded.setStatus({ code: SpanStatusCode.ERROR });
    recorded.end(startedAt + durationMs);
  }

  private async readHeaders(): Promise<Record<string, string>> {
    const { config, secrets } = this.platform;
    const headers: Record<string, string> = {};
    for (const [name, ref] of Object.entries(config.telemetry.otlp_headers)) {
      headers[name] = await secrets.get(ref, `telemetry.otlp_headers.${name}`);
    }
    return headers;
  }

  private createExporter(): SpanExporter {
    const otlp = new OTLPTraceExporter({
      url: toTracesUrl(this.platform.config.telemetry.otlp_endpoint),
      headers: () => Promise.resolve({ ...this.headers }),
      timeoutMillis: EXPORT_TIMEOUT_MS,
      // Each request that a function serves at once has an export of its own.
      concurrencyLimit: Infinity,
    });
    return {
      export: (spans, done) =>
        otlp.export(spans, (result) => {
          if (result.error) this.backOff(result.error);
          done(result);
        }),
      shutdown: () => otlp.shutdown(),
    };
  }

  private backOff(error: unknown): void {
    const { clock, log } = this.platform;
    this.backOffUntil = clock.now() + BACK_OFF_MS;
    log.warn(
      { err: error },
      'Traces could not be sent to telemetry.otlp_endpoint, and are dropped for a minute',
    );
  }
}
