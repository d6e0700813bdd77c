import { afterAll, beforeAll, expect, test } from 'vitest';
import { loadAllRoutes, loadRoutes } from '../../functions/registry.ts';
import { findHttpFunction } from '../../functions/table.ts';
import { getFullPath } from '../../shared/platform/http/route.ts';
import { DEFAULT_TENANT } from '../../shared/platform/platform.ts';
import { callTool, listTools, nameOf, requestFor } from './requests.ts';
import { startTwoTenants, type TwoTenants } from './two-tenants.ts';

// Written by hand, so that a slip in a route's declaration shows. The columns are:
//   1. the least of CALLERS who is let in. `agent` is a key that may only push Kubernetes snapshots.
//      The developer's team owns what is changed, the viewer is an approver, and the admin is the key-holder.
//   2. what an admin of another tenant gets. 2xx is an answer about their own tenant.
// The requests are real and run from the top, so removals come last.
const TABLE = `
nobody             200  GET health
nobody             200  GET ready
nobody             200  GET /health
nobody             200  GET /healthz
nobody             200  GET /ready
nobody             200  GET /readyz
nobody             200  GET openapi.json
nobody             200  GET schemas/:name
nobody             200  GET auth/options
nobody             302  GET auth/login
nobody             302  GET auth/callback
nobody             202  POST webhooks/github

agent              200  GET me
agent              200  GET search
agent              200  POST mcp
agent              200  GET plugins
agent              200  ALL plugins/:id
admin              200  ALL plugins/:id/:rest{.+}
viewer             200  GET auth/apikeys
developer          201  POST auth/apikeys

viewer             200  GET catalog/entities
viewer             404  GET catalog/entities/by-name/:kind/:namespace/:name
viewer             404  GET catalog/entities/:id
viewer             404  GET catalog/entities/:id/provenance
viewer             404  GET catalog/entities/:id/graph
viewer             404  GET catalog/entities/:id/operations
viewer             404  GET catalog/entities/:id/history
viewer             404  GET catalog/entities/:id/impact
viewer             404  GET catalog/entities/:id/runtime
viewer             404  GET catalog/entities/:id/scorecard
viewer             200  GET catalog/facets
viewer             200  GET catalog/problems
viewer             200  GET catalog/export
viewer             200  GET events
viewer             200  GET catalog/stars
viewer             404  PUT catalog/stars/:id
viewer             200  GET catalog/recent
viewer             404  PUT catalog/recent/:id
viewer             200  POST manifest/validate
viewer             200  POST manifest/analyze
viewer             200  POST manifest/convert
developer          201  POST catalog/entities
developer          404  PUT catalog/entities/:id
developer          404  POST catalog/entities/:id/confirm-owner
developer          200  POST catalog/apply
developer          404  POST catalog/entities/:id/scorecard/fix
developer          404  POST catalog/entities/:id/adopt

viewer             200  GET /api/catalog/entities
viewer             200  GET /api/catalog/entities/by-query
viewer             200  POST /api/catalog/entities/by-query
viewer             404  GET /api/catalog/entities/by-name/:kind/:namespace/:name
viewer             404  GET /api/catalog/entities/by-uid/:uid
viewer             200  POST /api/catalog/entities/by-refs
viewer             200  GET /api/catalog/entity-facets
viewer             200  POST /api/catalog/entity-facets

viewer             200  GET docs
viewer             200  GET docs/collections
viewer             404  GET docs/tree
viewer             404  GET docs/images/:id
viewer             404  GET docs/:id
viewer             404  GET docs/:id/versions
viewer             404  GET docs/:id/versions/:version
developer          200  POST docs/preview
developer          400  POST docs
developer          404  PUT docs/:id
developer          404  POST docs/:id/versions/:version/restore

viewer             200  GET environments
viewer             404  GET environments/:id
platform-engineer  201  POST environments
platform-engineer  404  PATCH environments/:id
viewer             200  GET deployments
viewer             200  GET deployments/latest
viewer             200  GET deployments/matrix
viewer             404  GET deployments/:id
developer          404  POST deployments
developer          404  PATCH deployments/:id
viewer             200  GET kubernetes/clusters
viewer             404  GET kubernetes/clusters/:cluster
viewer             200  GET kubernetes/workloads
agent-or-engineer  202  POST kubernetes/clusters/:cluster/snapshots

viewer             200  GET scorecards
viewer             404  GET scorecards/:name
viewer             404  GET scorecards/:name/entities
viewer             404  GET scorecards/:name/teams
viewer             404  GET scorecards/:name/trend
admin              201  POST scorecards
admin              200  PUT scorecards/:name

viewer             200  GET lookup/github
viewer             200  GET lookup/github/export
viewer             200  GET users
viewer             404  GET users/:id
viewer             200  GET profile
viewer             200  GET apps
viewer             200  GET teams
viewer             404  GET teams/:team
viewer             404  GET teams/:team/entities
viewer             404  GET teams/:team/members
developer          201  POST teams
developer          404  PATCH teams/:team
developer          404  POST teams/:team/members
platform-engineer  404  POST teams/:team/confirm-members

viewer             200  GET forge/molds
viewer             404  GET forge/molds/:slug
viewer             200  GET forge/choices
viewer             200  GET forge/runs
viewer             404  GET forge/runs/:id
viewer             404  GET forge/runs/:id/events
viewer             200  GET forge/approvals
viewer             404  POST forge/runs/:id/approve
viewer             404  POST forge/runs/:id/reject
developer          404  POST forge/runs
developer          404  POST forge/runs/:id/cancel
developer          404  POST forge/runs/:id/retry
developer          404  POST forge/runs/:id/rollback

admin              200  GET admin/audit
admin              200  GET admin/integrations
admin              200  GET admin/setup
admin              403  GET admin/metrics
admin              403  GET /metrics
admin              200  GET admin/repositories
admin              200  GET admin/removals
admin              404  POST admin/removals/:id/approve
admin              202  POST admin/crawl
admin              202  POST admin/recrawl
admin              202  POST admin/backfill
admin              200  GET admin/operations
admin              404  GET admin/operations/:id
admin              200  GET admin/jobs
admin              404  POST admin/jobs/:id/retry
admin              202  POST admin/doctor
admin              404  GET admin/doctor/:id

admin              200  GET admin/users
admin              404  GET admin/users/:id
admin              404  PATCH admin/users/:id
admin              200  GET admin/roles
admin              200  GET admin/role-mappings
admin              200  PUT admin/role-mappings
admin              200  GET admin/organizations
admin              403  POST admin/organizations
admin              404  GET admin/organizations/:id
admin              404  PATCH admin/organizations/:id
admin              404  GET admin/organizations/:id/members
admin              404  PATCH admin/organizations/:id/members/:user

admin              200  GET admin/directory
admin              202  POST admin/directory/sync
admin              200  POST admin/directory/test
admin              200  GET admin/directory/unmatched
admin              200  GET admin/directory/links
admin              200  POST admin/directory/imports/devices
admin              200  POST admin/directory/imports/list-owners
admin              200  POST admin/directory/imports/links

admin              200  GET plugins/gitops/status
admin              200  GET plugins/gitops/overview
admin              200  GET plugins/gitops/history
admin              200  GET plugins/gitops/files
admin              503  POST plugins/gitops/sync
admin              503  POST plugins/gitops/pull
admin              200  GET admin/plugins
admin              200  PATCH admin/plugins/:id
admin              202  POST admin/plugins/:id/sync

viewer             204  DELETE catalog/stars/:id
developer          404  DELETE docs/:id
developer          404  DELETE catalog/entities/:id
developer          404  DELETE teams/:team/members/:email
developer          404  DELETE teams/:team
platform-engineer  404  DELETE environments/:id
platform-engineer  404  DELETE kubernetes/clusters/:cluster
admin              204  DELETE scorecards/:name
admin              404  DELETE admin/jobs/:id
admin              404  DELETE admin/role-mappings/:group
admin              404  DELETE admin/directory/links/:email
admin              200  PUT admin/directory/links/:email
admin              404  DELETE admin/organizations/:id/members/:user
admin              404  DELETE admin/organizations/:id
viewer             404  DELETE me/organizations/:id
admin              404  POST admin/organizations/:id/members
key-holder         404  DELETE auth/apikeys/:id
nobody             200  POST auth/logout
nobody             302  GET auth/logout
`;

const TOOLS = {
  search: 'viewer',
  get_entity: 'viewer',
  find_owner: 'viewer',
  impact: 'viewer',
  read_doc: 'viewer',
  lookup_github_username: 'viewer',
  list_molds: 'viewer',
  get_mold: 'viewer',
  get_run: 'viewer',
  run_mold: 'developer',
};

const CALLERS = ['nobody', 'agent', 'viewer', 'developer', 'platform-engineer', 'admin'];

function admitted(least: string): string[] {
  if (least === 'agent-or-engineer') return ['agent', ...admitted('platform-engineer')];
  if (least === 'key-holder') return ['admin'];
  expect(CALLERS).toContain(least);
  return CALLERS.slice(CALLERS.indexOf(least));
}

/** Someone else's API key is not even said to exist. */
const refusalOf = (caller: string, least: string) =>
  caller === 'nobody' ? 401 : least === 'key-holder' ? 404 : 403;

const rows = TABLE.split('\n')
  .filter(Boolean)
  .map((line) => {
    const [least, outsider, ...name] = line.split(/ +/);
    return { name: name.join(' '), least, outsider: Number(outsider) };
  });

let site: TwoTenants;
beforeAll(async () => void (site = await startTwoTenants(DEFAULT_TENANT, 'south')), 120_000);
afterAll(() => site.close());

test('the table has each route once, and no other', async () => {
  expect(rows.map(({ name }) => name).sort()).toEqual((await loadAllRoutes()).map(nameOf).sort());
});

test('each route is in the function to which its path is sent', async () => {
  for (const [name, load] of Object.entries(loadRoutes))
    for (const route of await load()) expect(findHttpFunction(getFullPath(route)), nameOf(route)).toBe(name);
});

test.each(CALLERS.slice(1))(
  '%s is offered, and may call, only the MCP tools of the table',
  async (caller) => {
    const client = site.callers[caller];
    const allowed = Object.keys(TOOLS).filter((tool) => admitted(TOOLS[tool]).includes(caller));
    expect((await listTools(client)).sort()).toEqual(allowed.sort());
    for (const tool of Object.keys(TOOLS)) {
      expect(await callTool(client, tool, site.ids), tool).toMatchObject(
        allowed.includes(tool)
          ? { failed: false }
          : { failed: true, text: expect.stringContaining('lacks the permission') },
      );
    }
  },
);

test.each(rows)(
  '$name is for $least, and gives another tenant $outsider',
  async ({ name, least, outsider }) => {
    const { sendAs } = requestFor(name, site.ids);
    const allowed = admitted(least);
    for (const caller of CALLERS.filter((each) => !allowed.includes(each)))
      expect((await sendAs(site.callers[caller])).status, caller).toBe(refusalOf(caller, least));
    expect(await sendAs(site.outsider), 'another tenant').toMatchObject({ status: outsider });

    // The least caller must succeed. After them, the change may be found made already.
    const isChange = !name.startsWith('GET');
    for (const caller of allowed) {
      const { status, text } = await sendAs(site.callers[caller]);
      const cameSecond = isChange && caller !== allowed[0] && [404, 409].includes(status);
      if (!cameSecond) expect(status, `${caller}: ${text}`).toBeLessThan(400);
    }
  },
);
