import { createContext, type Context } from '../../platform/context.ts';
import type { AuthResult } from '../../platform/http/gate.ts';
import type { Platform } from '../../platform/platform.ts';

/** The same request, once it is known to belong to another tenant or actor than it began with. */
export const continueAs = (
  platform: Platform,
  { requestId, traceId }: Context,
  authResult: AuthResult,
): Context => createContext(platform, { ...authResult, requestId: requestId ?? undefined, traceId });
