import { seedClusters } from '../../cli/serve/seed-clusters.ts';
import { seedPeople } from '../../cli/serve/seed-people.ts';
import type { Portico } from '../support/portico.ts';
import { signIn } from '../support/sign-in.ts';

const ENTITY = '/catalog/service/default/payments-service';

async function dataOf(request) {
  const { data, error } = await request;
  if (error) throw new Error(`The demo company could not be seeded: ${JSON.stringify(error)}`);
  return data;
}

/** Gives the demo company something on every page. Returns addresses for the routes that need more than a path. */
export async function seed(portico: Portico): Promise<Record<string, string[]>> {
  const { url, admin } = portico;
  await portico.fire('crawl');
  await portico.fire('sync');
  await seedClusters(url, admin.key);
  await seedPeople(url, admin.key);

  const dev = await signIn(url, 'dev@acme.example');
  const request = (dry_run: boolean) => {
    const inputs = { repository: 'acme/ledger', grantee: 'team', team: 'data', reason: 'To mend the export' };
    return dataOf(dev.post('forge/runs', { mold_slug: 'repository-access', inputs, dry_run }));
  };
  const [granted, pending, dry] = [await request(false), await request(false), await request(true)];
  const lead = await signIn(url, 'lead@acme.example');
  await dataOf(lead.post(`forge/runs/${granted.id}/approve`, { comment: 'Go ahead' }));

  const doc = await dataOf(lead.post('docs', { title: 'Release checklist', content: '## Before\n\n- Test' }));
  await dataOf(
    lead.put(`docs/${doc.id}`, { content: '## Before\n\n- Test\n- Tell support' }, { 'if-match': '1' }),
  );
  await portico.settle();
  return {
    '/search': ['/search?q=payment'],
    '/catalog/$kind/$namespace/$name': [ENTITY],
    '/catalog/$kind/$namespace/$name/edit': [`${ENTITY}/edit`],
    '/docs/$id': [doc.url],
    '/docs/$id/edit': [`${doc.url}/edit`],
    '/docs/$id/versions': [`${doc.url}/versions`],
    '/environments/clusters/$name': ['/environments/clusters/prod-eu'],
    '/molds/$slug': ['/molds/node-service'],
    '/runs/$id': [granted, pending, dry].map(({ id }) => `/runs/${id}`),
    '/people/$id': ['/people/dev%40acme.example'],
    '/teams/$team': ['/teams/payments'],
    '/scorecards/$name': ['/scorecards/production-readiness'],
    '/scorecards/$name/edit': ['/scorecards/production-readiness/edit'],
  };
}
