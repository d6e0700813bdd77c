import { isList, isMapping } from '../core/values.ts';
import { percentEncode } from './template-functions.pure.ts';

export const MASK = '***';
const SHORTEST_FRAGMENT = 8;

/** Inside a longer text, such as a Basic header, a secret's base64 depends on where it starts. */
function listBase64Forms(secret: string): string[] {
  const bytes = Buffer.from(secret);
  const middles = [0, 1, 2].map((skip) => bytes.subarray(skip, bytes.length - ((bytes.length - skip) % 3)));
  return [bytes, ...middles].flatMap((part) => [part.toString('base64'), part.toString('base64url')]);
}

function listEncodings(secret: string): string[] {
  const json = JSON.stringify(secret).slice(1, -1);
  const url = URL.canParse(secret) ? new URL(secret) : undefined;
  const derived = [
    percentEncode(secret),
    new URLSearchParams({ '': secret }).toString().slice(1),
    json,
    json.replaceAll('/', '\\/'),
    // A server repeats the path of a webhook without its host.
    ...(url ? [url.pathname + url.search, url.pathname] : []),
    ...secret.split('\n'),
    ...listBase64Forms(secret),
  ];
  return [secret, ...derived.filter((form) => form.length >= Math.min(SHORTEST_FRAGMENT, secret.length))];
}

export type Redact = <T>(value: T) => T;

/** Takes secrets out of what comes back from outside, in any case and in the encodings that requests use. */
export function createRedactor(secrets: string[]): Redact {
  const forms = [...new Set(secrets.flatMap(listEncodings))].sort((a, b) => b.length - a.length);
  if (forms.length === 0) return (value) => value;
  const pattern = new RegExp(
    forms.map((form) => form.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')).join('|'),
    'gi',
  );
  function redact(value: unknown): unknown {
    if (typeof value === 'string') return value.replace(pattern, MASK);
    if (isList(value)) return value.map(redact);
    if (!isMapping(value)) return typeof value === 'number' && secrets.includes(String(value)) ? MASK : value;
    return Object.fromEntries(
      Object.entries(value).map(([key, item]) => [key.replace(pattern, MASK), redact(item)]),
    );
  }
  return redact as Redact;
}
