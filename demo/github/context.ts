import type { HttpBindings } from '@hono/node-server';
import type { Static, TSchema } from '@sinclair/typebox';
import type { Context, MiddlewareHandler } from 'hono';
import { listViolations } from '../../shared/platform/validation.ts';
import { canSee, isAllowed, NOT_ACCESSIBLE, type HubCaller, type HubCredentials } from './credentials.ts';
import { HubError, orThrow } from './errors.ts';
import type { Hub } from './state/hub.ts';
import type { HubOrg, HubRepo } from './state/model.ts';
import type { HubTraffic } from './traffic.ts';

export interface HubServices {
  hub: Hub;
  credentials: HubCredentials;
  traffic: HubTraffic;
}

export interface HubEnv {
  Bindings: HttpBindings;
  /** `repo` is set under `/repos/:owner/:repo` and `/repositories/:id`. */
  Variables: HubServices & { caller: HubCaller; repo: HubRepo; body: string };
}
export type HubCall = Context<HubEnv>;

const LARGEST_PAGE = 100;

export function parseBody<S extends TSchema>(c: HubCall, schema: S): Static<S> {
  let value: unknown;
  try {
    value = JSON.parse(c.var.body || '{}');
  } catch {
    throw new HubError(400, 'Problems parsing JSON');
  }
  const reasons = listViolations(schema, value, { subject: 'the body' }).map(({ message }) => message);
  if (reasons.length === 0) return value;
  throw new HubError(422, `Invalid request.\n\n${reasons.join('\n')}`);
}

/** The requested page of `items`; sets the `Link` header. */
export function paginate<T>(c: HubCall, items: T[], defaultSize = 30): T[] {
  const parsePositive = (name: string) => Math.max(0, Math.floor(Number(c.req.query(name)))) || undefined;
  const size = Math.min(parsePositive('per_page') ?? defaultSize, Math.max(LARGEST_PAGE, defaultSize));
  const page = parsePositive('page') ?? 1;
  const last = Math.ceil(items.length / size);
  const targets = {
    ...(page > 1 && { prev: page - 1, first: 1 }),
    ...(page < last && { next: page + 1, last }),
  };
  const links = Object.entries(targets).map(([relation, number]) => {
    const url = new URL(c.req.url);
    url.searchParams.set('page', String(number));
    return `<${url.href}>; rel="${relation}"`;
  });
  if (links.length) c.header('link', links.join(', '));
  return items.slice((page - 1) * size, page * size);
}

export const isRead = (c: HubCall): boolean => ['GET', 'HEAD'].includes(c.req.method);

export const wantsMedia = (c: HubCall, name: string): boolean =>
  new RegExp(`vnd\\.github(\\.v3)?\\.${name}`).test(c.req.header('accept') ?? '');

export function requirePermission(c: HubCall, name: string): void {
  if (!isAllowed(c.var.caller, name, isRead(c) ? 'read' : 'write')) throw new HubError(403, NOT_ACCESSIBLE);
}

/** An installation needs this permission: to read for a GET, otherwise to write. */
export const withPermission =
  (name: string): MiddlewareHandler<HubEnv> =>
  (c, next) => {
    requirePermission(c, name);
    return next();
  };

export function requireOrg(c: HubCall): HubOrg {
  const login = c.req.param('org') ?? '';
  return orThrow(canSee(c.var.caller, login) ? c.var.hub.organization(login) : undefined);
}
