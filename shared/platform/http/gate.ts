import type { Actor } from '../actor.ts';
import type { Platform } from '../platform.ts';
import type { Route } from './route.ts';

export interface Visit {
  route: Route;
  method: string;
  headers: Headers;
  /** As the proxy reports it, which a caller can forge. */
  address: string;
  requestId: string;
  /** What the gate adds here is sent with the answer, whether that is a success or not. */
  answerHeaders: Record<string, string>;
}

export interface Admission {
  tenant: string;
  actor: Actor;
}

/**
 * Says who is calling, or throws to turn them away. It sees public routes too, for their rate limits.
 * Returning undefined means nobody, which any route that is not public refuses.
 */
export type Gate = (platform: Platform, visit: Visit) => Promise<Admission | undefined>;
