import { Hono, type Context } from 'hono';
import {
  getGroupId,
  isMember,
  toGroupJson,
  toUserJson,
  type DirectoryUser,
  type OktaState,
} from './state.ts';
import type { OktaTokenIssuer } from './tokens.ts';

const KEPT_REQUESTS = 10_000;
const ERRORS: Record<number, [code: string, summary: string]> = {
  401: ['E0000011', 'Invalid token provided'],
  403: ['E0000006', 'You do not have permission to perform the requested action'],
  404: ['E0000007', 'Not found: Resource not found'],
  429: ['E0000047', 'API call exceeded rate limit due to too many requests.'],
};

function toFailure(status: number): Response {
  if (status === 200)
    return new Response('<html>Welcome</html>', { headers: { 'content-type': 'text/html' } });
  const [errorCode, errorSummary] = ERRORS[status] ?? ['E0000009', 'Internal Server Error'];
  const headers = { 'x-rate-limit-reset': String(Math.ceil(Date.now() / 1000) + 60) };
  return Response.json(
    { errorCode, errorSummary, errorLink: errorCode, errorCauses: [] },
    { status, headers },
  );
}

function takeFault({ faults }: OktaState, path: string): number | undefined {
  const fault = faults.find((each) => each.times !== 0 && each.path.test(path));
  if (!fault) return undefined;
  if (fault.skip) return void fault.skip--;
  fault.times = (fault.times ?? 1) - 1;
  return fault.status ?? 500;
}

/** Understands `profile.email eq "…" or profile.login eq "…"`, without case. */
function parseSearch(expression: string): (user: DirectoryUser) => boolean {
  const terms = [...expression.matchAll(/profile\.(email|login) eq ("(?:[^"\\]|\\.)*")/g)];
  return ({ email, login = email }) =>
    terms.some(
      ([, field, quoted = '']) =>
        JSON.stringify(field === 'email' ? email : login).toLowerCase() === quoted.toLowerCase(),
    );
}

/** The part of Okta's Management API that a directory sync reads. */
export function createOktaApi(state: OktaState, tokens: OktaTokenIssuer): Hono {
  function sendPage<T>(
    c: Context,
    items: T[],
    most: number,
    getId: (item: T) => string,
    json: (item: T) => object,
  ) {
    const limit = Math.min(Number(c.req.query('limit')) || most, most, state.largestPage);
    const after = c.req.query('after') ?? '';
    const rest = items.filter((item) => getId(item) > after).sort((a, b) => (getId(a) < getId(b) ? -1 : 1));
    c.header('link', `<${c.req.url}>; rel="self"`);
    const last = rest.length > limit ? rest[limit - 1] : undefined;
    if (last) {
      const next = new URL(c.req.url);
      next.searchParams.set('after', getId(last));
      c.header('link', `<${next.href}>; rel="next"`, { append: true });
    }
    return c.json(rest.slice(0, limit).map(json));
  }
  const sendUsers = (c: Context, found: DirectoryUser[], most: number) =>
    sendPage(c, found, most, ({ id }) => id, toUserJson);
  const sendGroups = (c: Context, found: OktaState['groups']) =>
    sendPage(c, found, 10_000, getGroupId, toGroupJson);
  const findUser = (name: string) =>
    state.people.find(({ id, email, login = email }) => [id, login, login.split('@')[0]].includes(name));

  return new Hono()
    .use(async (c, next) => {
      const { pathname, search } = new URL(c.req.url);
      if (state.requests.push(pathname + search) > KEPT_REQUESTS) state.requests.shift();
      const status = takeFault(state, pathname + search);
      return status ? toFailure(status) : next();
    })
    .post('/oauth2/v1/token', (c) => tokens.issue(c))
    .use(async (c, next) => ((await tokens.admits(c)) ? next() : toFailure(401)))
    .get('/api/v1/users', (c) => {
      const search = c.req.query('search');
      const isListed = search
        ? parseSearch(search)
        : ({ status }: DirectoryUser) => status !== 'DEPROVISIONED';
      return sendUsers(c, state.people.filter(isListed), 200);
    })
    .get('/api/v1/users/:id', (c) => {
      const user = findUser(c.req.param('id'));
      return user ? c.json(toUserJson(user)) : toFailure(404);
    })
    .get('/api/v1/users/:id/groups', (c) => {
      const user = findUser(c.req.param('id'));
      return user
        ? sendGroups(
            c,
            state.groups.filter((group) => isMember(user, group)),
          )
        : toFailure(404);
    })
    .get('/api/v1/groups', (c) => sendGroups(c, state.groups))
    .get('/api/v1/groups/:id/users', (c) => {
      const id = c.req.param('id');
      const group = state.groups.find((each) => getGroupId(each) === id);
      return group
        ? sendUsers(
            c,
            state.people.filter((user) => isMember(user, group)),
            1000,
          )
        : toFailure(404);
    })
    .notFound(() => toFailure(404));
}
