import addFormats from 'ajv-formats';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { loadAllRoutes } from '../../functions/registry.ts';
import { SERVED_SCHEMAS } from '../../schemas/manifests/index.ts';
import { API_BASE, getFullPath } from '../../shared/platform/http/route.ts';
import { DEFAULT_TENANT } from '../../shared/platform/platform.ts';
import { isEntityName, isHttpUrl } from '../../shared/platform/validation.ts';
import { nameOf, requestFor } from '../access/requests.ts';
import { startTwoTenants } from '../access/two-tenants.ts';
import { section, tables, textsOf } from './pages.ts';

// A plugin's routes are its own to describe.
const routes = (await loadAllRoutes()).filter(({ method }) => method !== 'ALL');

// As a client would check: in OpenAPI 3.1's dialect, and with no default filled in.
const ajv = addFormats(new Ajv2020({ strict: false }));
ajv.addFormat('http-url', isHttpUrl).addFormat('entity-name', isEntityName);

let site, document;
beforeAll(async () => {
  site = await startTwoTenants(DEFAULT_TENANT, 'south');
  document = (await site.callers.nobody.get('openapi.json')).body;
});
afterAll(() => site?.close());

const templateOf = (route) => getFullPath(route).replace(/:(\w+)(\{\.\+\})?/g, '{$1}');
const operationOf = (route) => document.paths[templateOf(route)][route.method.toLowerCase()];
const operations = () =>
  Object.entries(document.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({
      ...operation,
      path,
      method: method.toUpperCase(),
    })),
  );

function expectToFit(schema, value) {
  const validate = ajv.compile(schema.$ref ? { ...schema, components: document.components } : schema);
  expect(validate(value) ? [] : validate.errors).toEqual([]);
}

function expectDocumented({ content }, answer) {
  if (!content) return expect(answer.text).toBe('');
  const [type] = answer.headers.get('content-type').split(';');
  const media = content[type] ?? content[type.replace(/\/.*/, '/*')];
  expect(media, `${type} is documented`).toBeDefined();
  if (media.schema) expectToFit(media.schema, answer.body);
}

it('describes each route once, with the parameters of its path', () => {
  expect(
    operations()
      .map(({ method, path }) => `${method} ${path}`)
      .sort(),
  ).toEqual(routes.map((route) => `${route.method} ${templateOf(route)}`).sort());
  for (const { path, parameters } of operations()) {
    const named = parameters.filter((each) => each.in === 'path').map(({ name }) => `{${name}}`);
    expect(named).toEqual(path.match(/\{\w+\}/g) ?? []);
    for (const { schema } of parameters) expect(ajv.validateSchema(schema), path).toBe(true);
  }
});

it('calls public the routes that docs/security.md does', () => {
  const [{ rows }] = tables(section('docs/security.md', 'public-routes'), `Route under ${API_BASE}`);
  const open = routes.filter((route) => operationOf(route).security?.length === 0);
  expect(rows.flatMap(([names]) => textsOf(names, /^code$/)).sort()).toEqual(open.map(nameOf).sort());
});

it('serves the schemas that docs/formats.md names', async () => {
  const named = textsOf(section('docs/formats.md', 'completion-in-your-editor'), /^code$/).filter((text) =>
    /^[a-z]+$/.test(text),
  );
  expect(named.sort()).toEqual(Object.keys(SERVED_SCHEMAS).sort());
  for (const name of named)
    expect((await site.callers.nobody.get(`schemas/${name}`)).body).toEqual(SERVED_SCHEMAS[name]);
});

/** The requests are real, so these come after the others, and each after those that need what it removes. */
const LAST = [/^DELETE .*(stars|members|docs)/, /^DELETE (?!me\/)/, /^DELETE me\//, /logout$/];
const turnOf = (route) =>
  (route.method === 'GET' ? 0 : 1) + 2 * (LAST.findIndex((last) => last.test(nameOf(route))) + 1);
const inTurn = routes
  .toSorted((a, b) => turnOf(a) - turnOf(b))
  .map((route) => ({ name: nameOf(route), route }));

/** An admin may call the rest. */
const CALLERS = { 'DELETE me/organizations/:id': 'viewer', 'POST auth/logout': 'developer' };

it.each(inTurn)('$name takes and answers what is documented', async ({ name, route }) => {
  const { requestBody, responses, security } = operationOf(route);
  const { sendAs } = requestFor(name, site.ids);
  if (!security) {
    const refusal = await sendAs(site.callers.nobody);
    expect(refusal.status).toBe(401);
    expectDocumented(responses.default, refusal);
  }

  const caller = site.callers[CALLERS[name] ?? 'admin'];
  const answer = await sendAs({
    send(method, path, body, headers) {
      const taken = requestBody?.content['application/json'];
      if (taken) expectToFit(taken.schema, body ?? {});
      return caller.send(method, path, body, headers);
    },
  });
  expect(Object.keys(responses), answer.text).toContain(String(answer.status));
  expectDocumented(responses[answer.status], answer);
});
