import { PorticoError } from './errors.ts';

/** Refuses a change made against an older version. `ifMatch` is the header: versions, quoted or not, or `*`. */
export function requireVersion(
  ifMatch: string | null | undefined,
  version: number,
  whatHappened: string,
): void {
  const accepted = ifMatch?.split(',').map((tag) => tag.trim().replace(/^(W\/)?"(.*)"$/, '$2'));
  if (!accepted || accepted.includes('*') || accepted.includes(String(version))) return;
  const message = `${whatHappened}: it is at version ${version}. Fetch it again and repeat your change.`;
  throw new PorticoError(412, 'VERSION_MISMATCH', message, { details: { version } });
}
