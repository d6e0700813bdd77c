// Removes data that must not leave a cluster. The agent does it, and the server does it again.

import { kubernetesLimits } from '../platform/limits/kubernetes.ts';

/** Control-plane state, and the places where tools keep a copy of the whole object. */
const PRIVATE_KEY =
  /^control-plane\.alpha\.kubernetes\.io\/|last-applied|^kapp\.k14s\.io\/original|^objectset\.rio\.cattle\.io\/applied$/;
/** A pod's environment variables, copied into an annotation by some other tool. */
const HOLDS_ENVIRONMENT = /\benv\\*"?\s*:/;

/** Cuts to the byte limit without splitting a character. */
export function truncateAnnotation(value: string): string {
  const { annotationBytes } = kubernetesLimits;
  if (Buffer.byteLength(value) <= annotationBytes) return value;
  return value.slice(0, new TextEncoder().encodeInto(value, new Uint8Array(annotationBytes)).read);
}

export const scrubAnnotations = (annotations: Record<string, string>): Record<string, string> =>
  Object.fromEntries(
    Object.entries(annotations)
      .filter(([key]) => !PRIVATE_KEY.test(key))
      .filter(([key, value]) => key.startsWith('shoehorn.dev/') || !HOLDS_ENVIRONMENT.test(value))
      .map(([key, value]) => [key, truncateAnnotation(value)]),
  );
