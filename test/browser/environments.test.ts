import { afterAll, beforeAll, expect, test } from 'vitest';
import { seedClusters } from '../../cli/serve/seed-clusters.ts';
import { HOUR } from '../../shared/platform/limits/units.ts';
import { clusterTools, marked, workload } from '../kubernetes/support.ts';
import { describeInBrowser, expectAccessible, startPortal, type Portal } from '../support/browser.ts';
import { EXAMPLES } from '../support/portico.ts';

const PHONE = { colorScheme: 'dark', viewport: { width: 390, height: 844 } } as const;
const rowOf = (page, text: string) => page.getByRole('row').filter({ hasText: text });

describeInBrowser('environments', () => {
  let portal: Portal;
  const { push } = clusterTools(() => portal);

  beforeAll(async () => {
    portal = await startPortal({ reposDir: EXAMPLES });
    await portal.fire('crawl');
    await seedClusters(portal.url, portal.admin.key);
    const objects = [
      workload('till', {
        annotations: marked({ entityFile: `${portal.github.url}/acme/ledger/blob/main/no.yaml` }),
      }),
      { kind: 'Deployment', metadata: { name: 'Not Valid' } },
    ];
    await push('shop-floor', objects, { observed_at: new Date(Date.now() - 3 * HOUR).toISOString() });
  }, 240_000);
  afterAll(() => portal?.close());

  test('the matrix shows versions, health and staleness, and leads to the Runtime tab', async () => {
    const page = await portal.signIn('viewer', '/environments');
    expect(await rowOf(page, 'Payments Service').innerText()).toMatch(
      /v4\.13\.0.*v4\.12\.0\s+Healthy\s+6\/6\s+Pending: v4\.13\.0/s,
    );
    expect(await rowOf(page, 'till').innerText()).toContain('Stale, last seen 3 hours ago');
    expect(await page.getByRole('button', { name: 'Record deployment' }).count()).toBe(0);
    await expectAccessible(page);

    await page.getByLabel('Filter components').fill('no such thing');
    await page.getByText('No component matches').waitFor();
    await page.getByLabel('Filter components').fill('payments');
    await page.getByRole('link', { name: 'Payments Service' }).click();
    expect(await rowOf(page, 'staging-eu').innerText()).toMatch(/Silver.*#payments-staging/s);
    await page.getByText('Entity file: Synced').waitFor();
    await expectAccessible(page);
  });

  test("an entity's overview tells why its entity file failed", async () => {
    const page = await portal.signIn('viewer', '/catalog/service/default/till', PHONE);
    const card = page.getByRole('region', { name: 'Running in' });
    await card.getByText('Entity file: Error').waitFor();
    await page.locator('header').getByText('Entity file: Error').waitFor();
    expect(await card.innerText()).toContain('no.yaml was not found in acme/ledger');
    await expectAccessible(page);
  });

  test('a deployment is recorded and moved on', async () => {
    const page = await portal.signIn('lead', '/catalog/service/default/notifications?tab=runtime');
    await page.getByText('No cluster has reported it').waitFor();
    await page.getByRole('button', { name: 'Record deployment' }).click();
    const dialog = page.getByRole('dialog');
    await dialog.getByLabel('Environment').selectOption('staging');
    await dialog.getByLabel('Version').fill('v9.9.9');
    await dialog.getByLabel('Status').selectOption('in_progress');
    await dialog.getByRole('button', { name: 'Record' }).click();
    await rowOf(page, 'v9.9.9').waitFor();

    await page.goto('/environments/deployments?environment=staging');
    await page.getByRole('button', { name: 'Change the status of v9.9.9' }).click();
    expect(await page.getByRole('menuitem').allInnerTexts()).toEqual(['Mark as succeeded', 'Mark as failed']);
    await page.getByRole('menuitem', { name: 'Mark as succeeded' }).click();
    await rowOf(page, 'v9.9.9').getByText('Succeeded').waitFor();
    await expectAccessible(page);
  });

  test('an environment is added, edited and deleted, and a taken name is explained', async () => {
    const page = await portal.signIn('lead', '/environments/manage');
    const dialog = page.getByRole('dialog');
    async function save(label: string, value: string) {
      await dialog.getByLabel(label, { exact: true }).fill(value);
      await dialog.getByRole('button', { name: 'Save' }).click();
    }
    await page.getByRole('button', { name: 'New environment' }).click();
    await save('Name', 'Staging');
    await dialog.getByText('An environment named staging already exists').waitFor();
    await save('Name', 'preview');
    await page.getByRole('button', { name: 'Edit preview' }).click();
    await save('Order', '0');
    await expect.poll(() => page.getByRole('row').nth(1).innerText()).toContain('preview');
    await expectAccessible(page);
    await page.getByRole('button', { name: 'Delete preview' }).click();
    await dialog.getByRole('button', { name: 'Delete' }).click();
    await expect.poll(() => page.getByText('preview', { exact: true }).count()).toBe(0);
  });

  test('a failed load can be tried again', async () => {
    const page = await portal.signIn('viewer', '/environments');
    await page.route('**/kubernetes/clusters*', (route) => route.fulfill({ status: 500 }), { times: 1 });
    await page.getByRole('tab', { name: 'Clusters' }).click();
    await page.getByRole('button', { name: 'Try again' }).click();
    expect(await rowOf(page, 'prod-eu').innerText()).toContain('1 degraded');
    await expectAccessible(page);
  });

  test('a stale cluster says so, lists what was skipped, and can be removed', async () => {
    const page = await portal.signIn('lead', '/environments/clusters');
    await page.getByRole('link', { name: 'shop-floor' }).click();
    await page.getByText('This cluster has stopped reporting').waitFor();
    await page.getByText('default/Deployment/Not Valid').waitFor();
    await expectAccessible(page);
    await page.getByRole('button', { name: 'Remove cluster' }).click();
    await page.getByRole('dialog').getByRole('button', { name: 'Remove' }).click();
    await rowOf(page, 'prod-eu').waitFor();
    await expect.poll(() => rowOf(page, 'shop-floor').count()).toBe(0);
  });
});
