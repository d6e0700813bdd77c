import { readFile } from 'node:fs/promises';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { seedPeople } from '../../cli/serve/seed-people.ts';
import { describeInBrowser, expectAccessible, startPortal, type Portal } from '../support/browser.ts';
import { EXAMPLES } from '../support/portico.ts';

describeInBrowser('people', () => {
  let portal: Portal;
  beforeAll(async () => {
    portal = await startPortal({ reposDir: EXAMPLES });
    await portal.fire('crawl');
    await portal.fire('sync');
    await seedPeople(portal.url, portal.admin.key);
  });
  afterAll(() => portal?.close());

  test('a viewer sorts, finds, copies and exports usernames, and opens a colleague', async () => {
    const page = await portal.signIn('viewer', '/people', {
      permissions: ['clipboard-read', 'clipboard-write'],
    });
    await expectAccessible(page);
    await page.getByRole('button', { name: 'Name', exact: true }).click();
    await expect.poll(() => page.getByRole('row').nth(1).innerText()).toContain('Yasmin Farouk');
    await page.getByRole('searchbox', { name: 'Name, email or username' }).fill('muller');
    await expect.poll(() => page.getByRole('row').count()).toBe(2);
    await page.getByRole('button', { name: 'Copy jmllr' }).click();
    await expect.poll(() => page.evaluate('navigator.clipboard.readText()')).toBe('jmllr');
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('button', { name: 'Export CSV' }).click(),
    ]);
    expect(await readFile(await download.path(), 'utf8')).toContain(
      'Jonas Müller,jonas.mueller@acme.example,jmllr',
    );

    await page.getByRole('link', { name: 'Jonas Müller' }).click();
    await page.reload();
    await page.getByText('security-champions').waitFor();
    expect(await page.getByText('Laptops').count()).toBe(0);
    await page.goto('/admin/directory');
    await page.getByText('You do not have access').waitFor();
  });

  test('a developer sees their profile and apps on a phone', async () => {
    const page = await portal.signIn('dev', '/profile', {
      colorScheme: 'dark',
      viewport: { width: 390, height: 844 },
    });
    await page.getByText(/^C02/).waitFor();
    await page.getByRole('region', { name: 'Lists you own' }).getByText('lunch-and-learn').waitFor();
    await expectAccessible(page);
    await page.goto('/apps');
    expect(await page.getByRole('link', { name: 'Status Board', exact: true }).getAttribute('href')).toBe(
      'https://status.acme.example/',
    );
    expect(await page.getByText('Warehouse Console').count()).toBe(0);
    await expectAccessible(page);
  });

  test('a team is created, staffed and deleted', async () => {
    const page = await portal.signIn('lead', '/teams');
    await expectAccessible(page);
    await page.getByRole('button', { name: 'New team' }).click();
    await page.getByRole('dialog').getByLabel('Name').fill('growth');
    await page.getByRole('button', { name: 'Create team' }).click();
    await page.getByRole('button', { name: 'Add member' }).click();
    await page.getByRole('dialog').getByLabel('Person').click();
    await page.getByPlaceholder('Search…').fill('wei');
    await page.getByRole('option', { name: /Wei Zhang/ }).click();
    await page.getByRole('button', { name: 'Add', exact: true }).click();
    await page.getByRole('button', { name: 'Remove Wei Zhang' }).waitFor();
    await expectAccessible(page);

    await page.getByRole('region', { name: 'About' }).getByRole('link', { name: 'growth' }).click();
    await page.getByRole('link', { name: 'Open the team' }).click();
    await page.getByRole('button', { name: 'Remove Wei Zhang' }).click();
    await page.getByText('Nobody is listed yet.').waitFor();
    await page.getByRole('button', { name: 'Delete' }).click();
    await page.getByRole('button', { name: 'Delete team' }).click();
    await page.waitForURL('**/teams');
    expect((await portal.admin.get('teams/growth')).status).toBe(404);
  });

  test('an admin tests the connection, links a username and imports a file', async () => {
    const page = await portal.signIn('admin', '/admin/directory');
    portal.okta.state.faults.push({ path: /users\?limit=1$/, status: 401 });
    await page.getByRole('button', { name: 'Test connection' }).click();
    await page.getByRole('alert').getByText('Invalid token provided').waitFor();
    await expectAccessible(page);

    await page.getByRole('tab', { name: 'GitHub links' }).click();
    await page.getByRole('button', { name: 'New link' }).click();
    await page.getByRole('dialog').getByLabel('Person').click();
    await page.getByRole('option', { name: /Ben Carter/ }).click();
    await page.getByRole('textbox', { name: 'GitHub username' }).fill('bcarter');
    await page.getByRole('dialog').getByRole('button', { name: 'Link', exact: true }).click();
    await page.getByRole('region', { name: 'Linked by hand' }).getByText('bcarter').waitFor();

    await page.getByRole('tab', { name: 'Import' }).click();
    const buffer = Buffer.from('Email;Serial number\r\nben.carter@acme.example;NEW1\r\nBen;NEW2\r\n');
    await page
      .locator('input[type=file]')
      .setInputFiles({ name: 'laptops.csv', mimeType: 'text/csv', buffer });
    await page.getByText('"Ben" is not an email address').waitFor();
    await expectAccessible(page);
    await page.getByRole('button', { name: 'Import 1 change' }).click();
    await page.getByText('The file was imported.').waitFor();
    expect((await portal.admin.get('users/bcarter')).data.devices).toContainEqual({
      serial: 'NEW1',
      model: null,
    });
  });
});

describeInBrowser('imported groups', () => {
  test('the directory page lists their sources, and the names that clash', async () => {
    const portal = await startPortal();
    onTestFinished(portal.close);
    portal.okta.state.groups.push({ name: 'portico-admins', source: '0oachat', members: [] });
    await portal.fire('sync');
    const page = await portal.signIn('admin', '/admin/directory');
    await page.getByText('Mapped to Admin').waitFor();
    await page.getByText(/^00g\w+ from 0oachat$/).waitFor();
    await expectAccessible(page);
  });
});
