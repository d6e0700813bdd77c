import type { Actor } from '../actor.ts';
import type { Platform } from '../platform.ts';
import type { Route } from './route.ts';

export interface AuthRequest {
  route: Route;
  method: string;
  headers: Headers;
  /** As the proxy reports it, which a caller can forge. */
  address: string;
  requestId: string;
  /** What the gate adds here is sent with the answer, whether that is a success or not. */
  answerHeaders: Record<string, string>;
}

export interface AuthResult {
  tenant: string;
  actor: Actor;
}

/**
 * Authenticates a request, or throws to reject it. It sees public routes too, for their rate limits. Undefined means an
 * anonymous caller, whom only public routes accept.
 */
export type AuthGate = (platform: Platform, request: AuthRequest) => Promise<AuthResult | undefined>;
