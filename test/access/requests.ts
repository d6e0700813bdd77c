// For each route and MCP tool, a request that succeeds in the first of the two tenants.

import { createHmac } from 'node:crypto';
import type { Route } from '../../shared/platform/http/route.ts';
import type { ApiClient } from '../support/client.ts';
import { FOAL, KEEPER, NEIGHBOURS_WEBHOOK_SECRET, scorecardText, type TwoTenants } from './two-tenants.ts';

type Ids = TwoTenants['ids'];

/** Such as `GET catalog/entities/:id`. As for the client, a path with no leading slash is under /api/v1. */
export const nameOf = ({ method, base, path }: Route) =>
  `${method} ${base === undefined ? path.slice(1) : base + path}`;

/** The values of a path's parameters, by the longest beginning that fits. */
const parametersOf = (ids: Ids): Record<string, string[]> => ({
  '/api/catalog/entities/by-name/': ['component', 'default', 'zebra-barn'],
  '/api/catalog/entities/by-uid/': [ids.entity],
  'admin/directory/links/': [FOAL],
  'admin/doctor/': [ids.report],
  'admin/jobs/': [ids.job.dismiss],
  'admin/jobs/:id/retry': [ids.job.retry],
  'admin/operations/': [ids.operation],
  'admin/organizations/': [ids.madeByHand],
  'admin/organizations/:id/members': [ids.home, ids.user],
  'admin/plugins/': ['probe'],
  'admin/removals/': [ids.removal],
  'admin/role-mappings/': ['zebra-herd'],
  'admin/users/': [ids.user],
  'auth/apikeys/': [ids.key],
  'catalog/': [ids.entity],
  'catalog/entities/:id/adopt': [ids.inferred],
  'catalog/entities/:id/operations': [ids.api],
  'catalog/entities/:id/runtime': [ids.crawled],
  'catalog/entities/:id/scorecard': [ids.crawled],
  'catalog/entities/by-name/': ['service', 'default', 'zebra-barn'],
  'deployments/': [ids.deployment],
  'docs/': [ids.doc, '1'],
  'docs/images/': [ids.image],
  'environments/': [ids.environment],
  'forge/molds/': ['zebra-reviewed'],
  'forge/runs/': [ids.run.approve],
  ...Object.fromEntries(Object.entries(ids.run).map(([verb, id]) => [`forge/runs/:id/${verb}`, [id]])),
  'kubernetes/clusters/': ['zebra-cluster'],
  'kubernetes/clusters/:cluster/snapshots': ['okapi-cluster'],
  'me/organizations/': [ids.home],
  'plugins/': ['probe', 'staff'],
  'schemas/': ['mold'],
  'scorecards/': ['zebra-card'],
  'teams/': ['zebra-team'],
  'teams/:team/members/:email': ['zebra-guild', FOAL],
  'users/': [KEEPER],
});

const queriesOf = (ids: Ids) => ({
  'GET /api/catalog/entity-facets': 'facet=metadata.tags',
  'GET catalog/facets': 'facet=tags&facet=owner',
  'GET docs/tree': `entity_id=${ids.crawled}`,
  'GET events': `since=${ids.cursor}`,
  'GET forge/choices': 'source=entities',
  'GET search': 'q=zeb',
});

const MANIFEST = { content: 'apiVersion: portico/v1\nkind: Service\nmetadata: { name: okapi-applied }' };

const bodiesOf = (ids: Ids) => ({
  'POST /api/catalog/entities/by-query': {},
  'POST /api/catalog/entities/by-refs': { entityRefs: ['component:default/zebra-barn'] },
  'POST /api/catalog/entity-facets': { facets: ['metadata.tags'] },
  'POST admin/directory/imports/devices': 'email,serial\nokapi@corp.example,OKAPI1\n',
  'POST admin/directory/imports/links': 'email,github_username\nokapi@corp.example,okapi\n',
  'POST admin/directory/imports/list-owners': 'list,owner\nokapis,okapi@corp.example\n',
  'PUT admin/directory/links/:email': { github_username: 'foal' },
  'POST admin/organizations': { name: 'Okapi' },
  'PATCH admin/organizations/:id': { description: 'Changed' },
  'POST admin/organizations/:id/members': { user: ids.outsider },
  'PATCH admin/organizations/:id/members/:user': { role: 'admin' },
  'PATCH admin/plugins/:id': { config: { typed: 'changed' } },
  'PUT admin/role-mappings': { group: 'okapis', role: 'admin' },
  'PATCH admin/users/:id': { assigned_role: 'platform-engineer' },
  'POST auth/apikeys': { name: 'Okapi', role: 'viewer' },
  'POST catalog/apply': MANIFEST,
  'POST catalog/entities': { kind: 'service', name: 'okapi-created' },
  'PUT catalog/entities/:id': { description: 'Changed' },
  'POST catalog/entities/:id/confirm-owner': { owner_ref: 'zebra-team' },
  'POST catalog/entities/:id/scorecard/fix': { scorecard: 'zebra-card', rule: 'guide' },
  'POST deployments': { component: ids.entity, environment: 'zebra-stage', version: '2' },
  'PATCH deployments/:id': { description: 'Changed' },
  'POST docs': { title: 'Okapi', content: 'Okapi', entity_id: ids.entity },
  'PUT docs/:id': { content: 'Changed' },
  'POST docs/preview': { content: 'Okapi' },
  'POST environments': { name: 'okapi', type: 'sandbox' },
  'PATCH environments/:id': { description: 'Changed' },
  'POST forge/runs': { mold_slug: 'zebra-reviewed', inputs: { name: 'okapi' } },
  'POST kubernetes/clusters/:cluster/snapshots': { workloads: [], allow_empty: true },
  'POST manifest/analyze': MANIFEST,
  'POST manifest/convert': MANIFEST,
  'POST manifest/validate': MANIFEST,
  'POST mcp': { jsonrpc: '2.0', id: 1, method: 'tools/list' },
  'POST scorecards': { content: scorecardText('okapi-card') },
  'PUT scorecards/:name': { content: `${scorecardText('zebra-card')}# Changed\n` },
  'POST teams': { name: 'okapi-team' },
  'PATCH teams/:team': { description: 'Changed' },
  'POST teams/:team/members': { email: FOAL },
  'POST teams/:team/confirm-members': { members: [FOAL] },
  'POST webhooks/github': {
    action: 'deleted',
    repository: { id: ids.repository, node_id: 'R', full_name: 'acme/zebra-shop', owner: { login: 'acme' } },
  },
});

const MCP_HEADERS = { accept: 'application/json, text/event-stream' };

function headersOf(name: string, body: unknown) {
  if (name === 'POST mcp') return MCP_HEADERS;
  if (name !== 'POST webhooks/github') return {};
  const signature = createHmac('sha256', NEIGHBOURS_WEBHOOK_SECRET)
    .update(JSON.stringify(body))
    .digest('hex');
  return { 'x-github-event': 'repository', 'x-hub-signature-256': `sha256=${signature}` };
}

export function requestFor(name: string, ids: Ids) {
  const [verb, pattern] = name.split(' ');
  const parameters = parametersOf(ids);
  const [longest] = Object.keys(parameters)
    .filter((beginning) => pattern.startsWith(beginning))
    .sort((a, b) => b.length - a.length);
  const values = [...(parameters[longest] ?? [])];
  const query = queriesOf(ids)[name];
  const path = pattern.replace(/:[^/]+/g, () => values.shift()) + (query ? `?${query}` : '');
  const method = verb === 'ALL' ? 'GET' : verb;
  const body = bodiesOf(ids)[name] ?? (method === 'POST' ? {} : undefined);
  return {
    /** All that the sender has said, and so may hear again. */
    said: `${path} ${JSON.stringify(body)}`,
    sendAs: (client: ApiClient) => client.send(method, path, body, headersOf(name, body)),
  };
}

const toolArgumentsOf = (ids: Ids) => ({
  search: { query: 'zeb' },
  get_entity: { entity: ids.entity },
  find_owner: { entity: ids.entity },
  impact: { entity: ids.entity },
  read_doc: { doc: ids.doc },
  lookup_github_username: { query: 'keeper' },
  list_molds: {},
  get_mold: { mold_slug: 'zebra-reviewed' },
  run_mold: { mold_slug: 'zebra-reviewed', inputs: { name: 'okapi' } },
  get_run: { id: ids.run.approve },
});

const askMcp = async (client: ApiClient, method: string, params?: object) =>
  (await client.post('mcp', { jsonrpc: '2.0', id: 1, method, params }, MCP_HEADERS)).body.result;

export const listTools = async (client: ApiClient): Promise<string[]> =>
  (await askMcp(client, 'tools/list')).tools.map(({ name }) => name);

export async function callTool(client: ApiClient, name: string, ids: Ids) {
  const result = await askMcp(client, 'tools/call', { name, arguments: toolArgumentsOf(ids)[name] });
  return { failed: result.isError ?? false, text: result.content[0].text as string };
}
