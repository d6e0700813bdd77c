import type { Static } from '@sinclair/typebox';
import { ADAPTER_INPUTS } from '../../../schemas/mold-actions.ts';
import { omit } from '../../core/values.ts';
import { forgeLimits } from '../../platform/limits/forge.ts';
import { OutboundFailure, sendOutbound, type OutboundResponse } from '../../platform/outbound/send.ts';
import { textOf } from '../template/functions.pure.ts';
import { outboundPolicyOf } from '../trust.ts';
import { defineAction, StepFailure } from './action.ts';

type Inputs = Static<typeof ADAPTER_INPUTS.http>;

/** A gateway gives these when it does not know what the server behind it did. */
const GATEWAY_STATUSES = [502, 504];
const DOT_SEGMENT = /^[^?#]*[/\\](\.|%2e){1,2}([/\\?#]|$)/i;

function authHeaders({ auth }: Inputs): Record<string, string> {
  if (!auth) return {};
  const { type, token = '', username = '', password = '', header = 'x-api-key' } = auth;
  if (type === 'api_key') return { [header.toLowerCase()]: token };
  const basic = Buffer.from(`${username}:${password}`).toString('base64');
  return { authorization: type === 'bearer' ? `Bearer ${token}` : `Basic ${basic}` };
}

function requestOf(inputs: Inputs) {
  const { url, method, body } = inputs;
  if (DOT_SEGMENT.test(url)) throw new StepFailure('The address must not have . or .. in its path');
  const given = Object.entries(inputs.headers ?? {}).map(
    ([name, value]) => [name.toLowerCase(), value] as const,
  );
  const isData = typeof body === 'object' && body !== null;
  const headers: Record<string, string> = {
    ...(isData && { 'content-type': 'application/json' }),
    ...Object.fromEntries(given),
    ...authHeaders(inputs),
  };
  const isForm = isData && headers['content-type']?.startsWith('application/x-www-form-urlencoded');
  const text = isForm
    ? new URLSearchParams(Object.entries(body).map(([name, value]) => [name, textOf(value)])).toString()
    : textOf(body);
  return { url, method: method.toUpperCase(), headers, body: body == null ? undefined : text };
}

function bodyOf({ headers, text }: OutboundResponse): unknown {
  try {
    return String(headers['content-type']).includes('json') ? JSON.parse(text) : text;
  } catch {
    return text;
  }
}

function kindOfFailure(status: number): StepFailure['kind'] {
  if (GATEWAY_STATUSES.includes(status)) return 'unknown';
  return status >= 500 || status === 429 || status === 408 ? 'passing' : 'final';
}

export const http = defineAction({
  id: 'http',
  inputs: ADAPTER_INPUTS.http,
  receivesSecrets: true,
  trustedOnly: true,
  timeoutMs: forgeLimits.httpTimeoutMs,
  isRepeatable: ({ method }) => !['POST', 'PATCH'].includes(method.toUpperCase()),
  async run(inputs, call) {
    const request = requestOf(inputs);
    const response = await sendOutbound(outboundPolicyOf(call.ctx), {
      ...request,
      signal: call.signal,
    }).catch((error: unknown) => {
      if (!(error instanceof OutboundFailure)) throw error;
      throw new StepFailure(
        error.message,
        error.wasSent ? 'unknown' : error.reason === 'refused' ? 'final' : 'passing',
        { cause: error },
      );
    });
    const { status, headers, text } = response;
    const name = `${request.method} ${new URL(request.url).host}`;
    if (status >= 300)
      throw new StepFailure(`${name} was answered with ${status}: ${text}`, kindOfFailure(status));
    if (!['GET', 'HEAD'].includes(request.method)) call.made({ type: 'request', name });
    return {
      output: { status, status_code: status, headers: omit(headers, ['set-cookie']), body: bodyOf(response) },
    };
  },
});
