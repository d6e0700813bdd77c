import type { Static } from '@sinclair/typebox';
import { ADAPTER_INPUTS } from '../../../../schemas/mold-actions.ts';
import { omit } from '../../../core/values.ts';
import { forgeLimits } from '../../../platform/limits/forge.ts';
import { OutboundError, sendOutbound, type OutboundResponse } from '../../../platform/outbound/send.ts';
import { defineAction, StepError } from '../../action.ts';
import { toText } from '../../template-functions.pure.ts';
import { getOutboundPolicy } from '../../trust.ts';

type Inputs = Static<typeof ADAPTER_INPUTS.http>;

/** A gateway gives these when it does not know what the server behind it did. */
const GATEWAY_STATUSES = [502, 504];
const DOT_SEGMENT = /^[^?#]*[/\\](\.|%2e){1,2}([/\\?#]|$)/i;

function buildAuthHeaders({ auth }: Inputs): Record<string, string> {
  if (!auth) return {};
  const { type, token = '', username = '', password = '', header = 'x-api-key' } = auth;
  if (type === 'api_key') return { [header.toLowerCase()]: token };
  const basic = Buffer.from(`${username}:${password}`).toString('base64');
  return { authorization: type === 'bearer' ? `Bearer ${token}` : `Basic ${basic}` };
}

function buildRequest(inputs: Inputs) {
  const { url, method, body } = inputs;
  if (DOT_SEGMENT.test(url)) throw new StepError('The address must not have . or .. in its path');
  const given = Object.entries(inputs.headers ?? {}).map(
    ([name, value]) => [name.toLowerCase(), value] as const,
  );
  const isData = typeof body === 'object' && body !== null;
  const headers: Record<string, string> = {
    ...(isData && { 'content-type': 'application/json' }),
    ...Object.fromEntries(given),
    ...buildAuthHeaders(inputs),
  };
  const isForm = isData && headers['content-type']?.startsWith('application/x-www-form-urlencoded');
  const text = isForm
    ? new URLSearchParams(Object.entries(body).map(([name, value]) => [name, toText(value)])).toString()
    : toText(body);
  return { url, method: method.toUpperCase(), headers, body: body == null ? undefined : text };
}

function parseBody({ headers, text }: OutboundResponse): unknown {
  try {
    return String(headers['content-type']).includes('json') ? JSON.parse(text) : text;
  } catch {
    return text;
  }
}

function classifyStatus(status: number): StepError['kind'] {
  if (GATEWAY_STATUSES.includes(status)) return 'unknown';
  return status >= 500 || status === 429 || status === 408 ? 'transient' : 'final';
}

export const httpAction = defineAction({
  id: 'http',
  inputs: ADAPTER_INPUTS.http,
  receivesSecrets: true,
  trustedOnly: true,
  timeoutMs: forgeLimits.httpTimeoutMs,
  isRepeatable: ({ method }) => !['POST', 'PATCH'].includes(method.toUpperCase()),
  async run(inputs, call) {
    const request = buildRequest(inputs);
    const response = await sendOutbound(getOutboundPolicy(call.ctx), {
      ...request,
      signal: call.signal,
    }).catch((error: unknown) => {
      if (!(error instanceof OutboundError)) throw error;
      throw new StepError(
        error.message,
        error.wasSent ? 'unknown' : error.reason === 'refused' ? 'final' : 'transient',
        { cause: error },
      );
    });
    const { status, headers, text } = response;
    const name = `${request.method} ${new URL(request.url).host}`;
    if (status >= 300)
      throw new StepError(`${name} was answered with ${status}: ${text}`, classifyStatus(status));
    if (!['GET', 'HEAD'].includes(request.method)) call.addResource({ type: 'request', name });
    return {
      output: {
        status,
        status_code: status,
        headers: omit(headers, ['set-cookie']),
        body: parseBody(response),
      },
    };
  },
});
