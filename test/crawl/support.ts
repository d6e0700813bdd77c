import { onTestFinished } from 'vitest';
import { loadCatalog } from '../../shared/catalog/entity-index.ts';
import { startPortico } from '../support/portico.ts';

export const manifest = (name: string, { owner = 'team-a', description = `About ${name}` } = {}) =>
  [
    'apiVersion: backstage.io/v1alpha1',
    'kind: Component',
    `metadata:\n  name: ${name}\n  description: ${description}`,
    `spec:\n  type: service\n  lifecycle: production\n  owner: ${owner}\n`,
  ].join('\n');

export const numbered = (count: number, prefix: string) =>
  Array.from({ length: count }, (_, at) => `${prefix}-${at}`);

export const LISTING = { body: 'query Repositories' };
export const DOWNLOADS = { body: 'query Files' };
export const TREES = { path: '/git/trees/' };

/** A Portico for one test, with `github` merged into its settings of that name. */
export async function startCrawling({ github = {}, app = false, configure = undefined, ...options } = {}) {
  const portico = await startPortico({
    ...options,
    configure(settings, standIns, secrets) {
      Object.assign(settings.github, github);
      for (const organization of settings.github.organizations)
        standIns.github.createOrganization(organization);
      if (app) {
        Object.assign(settings.github, { token: undefined, app: { id: standIns.github.app.id } });
        secrets.github_app_private_key = standIns.github.app.privateKey;
      }
      return configure?.(settings, standIns, secrets);
    },
  });
  onTestFinished(() => portico.close());
  const { admin } = portico;
  const operation = async (id: string) => (await admin.get(`admin/operations/${id}`)).data;

  /** Starts an operation, and returns it as it is once nothing more is due. */
  async function run(path: string, body?) {
    const { body: started, text } = await admin.post(path, body);
    if (!started.operation_id) throw new Error(text);
    await portico.settle();
    return operation(started.operation_id);
  }

  return {
    ...portico,
    operation,
    run,
    crawl: () => run('admin/crawl'),
    /** Moves time on, and waits for the jobs that then fall due. */
    async after(ms: number) {
      portico.clock.advance(ms);
      await portico.settle();
    },
    async deliver(...webhooks) {
      for (const webhook of webhooks) {
        const { status } = await portico.github.deliver(webhook, `${portico.url}/api/v1/webhooks/github`);
        if (status !== 202) throw new Error(`The ${webhook.event} webhook got ${status}`);
        await portico.settle();
      }
    },
    /** Creates a repository for each name, with one manifest of that name. */
    createServices(names: string[]) {
      for (const name of names)
        portico.github.createRepository(`acme/${name}`, { 'catalog-info.yaml': manifest(name) });
    },
    names: async () => (await loadCatalog(portico.context())).rows().map(({ entity }) => entity.name),
    detail: async (name: string, kind = 'service', namespace = 'default') =>
      (await admin.get(`catalog/entities/by-name/${kind}/${namespace}/${name}`)).data,
    problems: async (query = '') => (await admin.get(`catalog/problems?${query}`)).data,
    removals: async () => (await admin.get('admin/removals')).data,
    found: async (q: string) => (await admin.get(`search?q=${q}`)).data.map(({ name }) => name),
  };
}
