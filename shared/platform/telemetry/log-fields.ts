import type { Platform } from '../platform.ts';
import type { TraceSpan } from './trace-export.ts';

/** Error Reporting groups errors by a stack in this field, and does not look inside `err`. */
export const getErrorFields = ({ projectId }: Platform, error: unknown) => ({
  err: error,
  stack_trace: projectId && error instanceof Error ? error.stack : undefined,
});

/** Puts a line under its span in Cloud Trace. */
export const getSpanFields = ({ projectId }: Platform, span: TraceSpan | undefined) =>
  span && { [projectId ? 'logging.googleapis.com/spanId' : 'span_id']: span.spanId };

interface RequestSummary {
  method: string;
  path: string;
  status: number;
  duration_ms: number;
  address: string;
}

/** What the Logs Explorer shows at the head of an entry. Elsewhere it would only repeat the line. */
export const getHttpRequestField = ({ projectId, config }: Platform, request: RequestSummary) =>
  projectId
    ? {
        requestMethod: request.method,
        requestUrl: new URL(config.public_url).origin + request.path,
        status: request.status,
        latency: `${request.duration_ms / 1000}s`,
        remoteIp: request.address,
      }
    : undefined;
