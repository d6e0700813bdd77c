import type { Platform } from '../platform.ts';
import { endSpan } from './spans.ts';
import type { TraceSpan } from './trace-export.ts';

export interface AnsweredRequest {
  method: string;
  /** Its pattern, never its path, so that callers cannot make up new labels. */
  route: string;
  status: number;
  durationMs: number;
}

export function endRequestSpan(
  platform: Platform,
  span: TraceSpan,
  { method, route, status, durationMs }: AnsweredRequest,
  caller: { requestId: string; path: string; tenant: string | undefined },
): Promise<void> {
  return endSpan(platform, span, {
    name: `${method} ${route}`,
    kind: 'request',
    durationMs,
    failed: status >= 500,
    attributes: {
      'http.request.method': method,
      'http.route': route,
      'http.response.status_code': status,
      'url.path': caller.path,
      'portico.request_id': caller.requestId,
      'portico.tenant': caller.tenant,
    },
  });
}
