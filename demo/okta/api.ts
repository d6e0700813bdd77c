import { Hono, type Context } from 'hono';
import { getGroupId, groupJson, isMember, userJson, type DirectoryUser, type OktaState } from './state.ts';
import type { Tokens } from './tokens.ts';

const KEPT_REQUESTS = 10_000;
const ERRORS: Record<number, [code: string, summary: string]> = {
  401: ['E0000011', 'Invalid token provided'],
  403: ['E0000006', 'You do not have permission to perform the requested action'],
  404: ['E0000007', 'Not found: Resource not found'],
  429: ['E0000047', 'API call exceeded rate limit due to too many requests.'],
};

function failure(status: number): Response {
  if (status === 200)
    return new Response('<html>Welcome</html>', { headers: { 'content-type': 'text/html' } });
  const [errorCode, errorSummary] = ERRORS[status] ?? ['E0000009', 'Internal Server Error'];
  const headers = { 'x-rate-limit-reset': String(Math.ceil(Date.now() / 1000) + 60) };
  return Response.json(
    { errorCode, errorSummary, errorLink: errorCode, errorCauses: [] },
    { status, headers },
  );
}

function faultFor({ faults }: OktaState, path: string): number | undefined {
  const fault = faults.find((each) => each.times !== 0 && each.path.test(path));
  if (!fault) return undefined;
  if (fault.skip) return void fault.skip--;
  fault.times = (fault.times ?? 1) - 1;
  return fault.status ?? 500;
}

/** Understands `profile.email eq "…" or profile.login eq "…"`, without case. */
function searchFor(expression: string): (user: DirectoryUser) => boolean {
  const terms = [...expression.matchAll(/profile\.(email|login) eq ("(?:[^"\\]|\\.)*")/g)];
  return ({ email, login = email }) =>
    terms.some(
      ([, field, quoted = '']) =>
        JSON.stringify(field === 'email' ? email : login).toLowerCase() === quoted.toLowerCase(),
    );
}

/** The part of Okta's Management API that a directory sync reads. */
export function oktaApi(state: OktaState, tokens: Tokens): Hono {
  function page<T>(
    c: Context,
    items: T[],
    most: number,
    idOf: (item: T) => string,
    json: (item: T) => object,
  ) {
    const limit = Math.min(Number(c.req.query('limit')) || most, most, state.largestPage);
    const after = c.req.query('after') ?? '';
    const rest = items.filter((item) => idOf(item) > after).sort((a, b) => (idOf(a) < idOf(b) ? -1 : 1));
    c.header('link', `<${c.req.url}>; rel="self"`);
    const last = rest.length > limit ? rest[limit - 1] : undefined;
    if (last) {
      const next = new URL(c.req.url);
      next.searchParams.set('after', idOf(last));
      c.header('link', `<${next.href}>; rel="next"`, { append: true });
    }
    return c.json(rest.slice(0, limit).map(json));
  }
  const users = (c: Context, found: DirectoryUser[], most: number) =>
    page(c, found, most, ({ id }) => id, userJson);
  const groups = (c: Context, found: OktaState['groups']) => page(c, found, 10_000, getGroupId, groupJson);
  const userNamed = (name: string) =>
    state.people.find(({ id, email, login = email }) => [id, login, login.split('@')[0]].includes(name));

  return new Hono()
    .use(async (c, next) => {
      const { pathname, search } = new URL(c.req.url);
      if (state.requests.push(pathname + search) > KEPT_REQUESTS) state.requests.shift();
      const status = faultFor(state, pathname + search);
      return status ? failure(status) : next();
    })
    .post('/oauth2/v1/token', (c) => tokens.issue(c))
    .use(async (c, next) => ((await tokens.admits(c)) ? next() : failure(401)))
    .get('/api/v1/users', (c) => {
      const search = c.req.query('search');
      const isListed = search ? searchFor(search) : ({ status }: DirectoryUser) => status !== 'DEPROVISIONED';
      return users(c, state.people.filter(isListed), 200);
    })
    .get('/api/v1/users/:id', (c) => {
      const user = userNamed(c.req.param('id'));
      return user ? c.json(userJson(user)) : failure(404);
    })
    .get('/api/v1/users/:id/groups', (c) => {
      const user = userNamed(c.req.param('id'));
      return user
        ? groups(
            c,
            state.groups.filter((group) => isMember(user, group)),
          )
        : failure(404);
    })
    .get('/api/v1/groups', (c) => groups(c, state.groups))
    .get('/api/v1/groups/:id/users', (c) => {
      const id = c.req.param('id');
      const group = state.groups.find((each) => getGroupId(each) === id);
      return group
        ? users(
            c,
            state.people.filter((user) => isMember(user, group)),
            1000,
          )
        : failure(404);
    })
    .notFound(() => failure(404));
}
