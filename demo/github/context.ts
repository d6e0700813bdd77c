import type { HttpBindings } from '@hono/node-server';
import type { Static, TSchema } from '@sinclair/typebox';
import type { Context, MiddlewareHandler } from 'hono';
import { violations } from '../../shared/platform/validation.ts';
import { canSee, isAllowed, NOT_ACCESSIBLE, type Caller, type Credentials } from './credentials.ts';
import { found, GitHubError } from './errors.ts';
import type { Hub } from './state/hub.ts';
import type { Organization, Repository } from './state/model.ts';
import type { Traffic } from './traffic.ts';

export interface Services {
  hub: Hub;
  credentials: Credentials;
  traffic: Traffic;
}

export interface Env {
  Bindings: HttpBindings;
  /** `repo` is set under `/repos/:owner/:repo` and `/repositories/:id`. */
  Variables: Services & { caller: Caller; repo: Repository; body: string };
}
export type Call = Context<Env>;

const LARGEST_PAGE = 100;

export function bodyOf<S extends TSchema>(c: Call, schema: S): Static<S> {
  let value: unknown;
  try {
    value = JSON.parse(c.var.body || '{}');
  } catch {
    throw new GitHubError(400, 'Problems parsing JSON');
  }
  const reasons = violations(schema, value, { subject: 'the body' }).map(({ message }) => message);
  if (reasons.length === 0) return value;
  throw new GitHubError(422, `Invalid request.\n\n${reasons.join('\n')}`);
}

/** The requested page of `items`; sets the `Link` header. */
export function pageOf<T>(c: Call, items: T[], defaultSize = 30): T[] {
  const positive = (name: string) => Math.max(0, Math.floor(Number(c.req.query(name)))) || undefined;
  const size = Math.min(positive('per_page') ?? defaultSize, Math.max(LARGEST_PAGE, defaultSize));
  const page = positive('page') ?? 1;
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

export const isRead = (c: Call): boolean => ['GET', 'HEAD'].includes(c.req.method);

export const wantsMedia = (c: Call, name: string): boolean =>
  new RegExp(`vnd\\.github(\\.v3)?\\.${name}`).test(c.req.header('accept') ?? '');

export function requirePermission(c: Call, name: string): void {
  if (!isAllowed(c.var.caller, name, isRead(c) ? 'read' : 'write'))
    throw new GitHubError(403, NOT_ACCESSIBLE);
}

/** An installation needs this permission: to read for a GET, otherwise to write. */
export const needs =
  (name: string): MiddlewareHandler<Env> =>
  (c, next) => {
    requirePermission(c, name);
    return next();
  };

export function organizationOf(c: Call): Organization {
  const login = c.req.param('org') ?? '';
  return found(canSee(c.var.caller, login) ? c.var.hub.organization(login) : undefined);
}
