import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Page, Route } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { describeInBrowser, startPortal, type Portal } from '../support/browser.ts';
import { REPOSITORY_ROOT } from '../support/material.ts';
import { EXAMPLES } from '../support/portico.ts';
import { seed } from './seed.ts';
import { expectSound, tourOf } from './tour.ts';

const WEB = join(REPOSITORY_ROOT, 'web');
const features = await Promise.all(
  readdirSync(WEB)
    .map((folder) => join(WEB, folder, 'feature.ts'))
    .filter((file) => existsSync(file) && file !== join(WEB, 'app/feature.ts'))
    .map(async (file) => (await import(file)).feature),
);
const declared = (slot: string) => features.flatMap((feature) => feature[slot] ?? []);
const routes = declared('routes').filter((route) => !route.public);
const plainPaths = routes.map(({ path }) => path).filter((path) => !path.includes('$'));

/** They show without asking the API for anything. */
const SELF_CONTAINED = ['/catalog/new', '/catalog/import', '/docs/new', '/new-scorecard', '/organizations'];
/** They show the person, the settings or what is built in, which even a new installation has. */
const NEVER_EMPTY = ['/profile', '/scorecards', '/admin/users', '/admin/audit', '/admin/integrations'];

const LONG = { timeout: 600_000 };

const failures = (page: Page) =>
  page.getByText(/could not be (loaded|shown)|^Nothing here$/).allTextContents();

describeInBrowser('every page of a new installation', () => {
  let portal: Portal;
  beforeAll(async () => {
    portal = await startPortal({
      configure(settings) {
        delete settings.github;
        delete settings.directory;
      },
    });
  });
  afterAll(() => portal?.close());

  test('says what to do next', LONG, async () => {
    const page = await portal.signIn('admin');
    const steps = page.getByRole('region', { name: 'Set up Portico' }).getByRole('listitem');
    const left = steps.filter({ has: page.getByRole('img', { name: 'To do' }) });
    await expect
      .poll(() => left.locator('p:first-child').allTextContents())
      .toEqual(['Connect GitHub', 'Run the first crawl']);
    const tour = tourOf(page);
    for (const path of plainPaths.filter((each) => ![...SELF_CONTAINED, ...NEVER_EMPTY].includes(each))) {
      await tour.open(path);
      expect.soft(await failures(page), path).toEqual([]);
      // A title, and below it the next step.
      expect.soft(await page.locator('[data-empty] > p + div').count(), path).toBeGreaterThan(0);
    }
  });
});

describeInBrowser('every page of the demo company', () => {
  let portal: Portal;
  let examples: Record<string, string[]>;
  beforeAll(async () => {
    portal = await startPortal({ reposDir: EXAMPLES });
    examples = await seed(portal);
  });
  afterAll(() => portal?.close());
  const addressesOf = (path: string) => examples[path] ?? [path];

  test('has an address to visit', () => {
    const addresses = routes.flatMap(({ path }) => addressesOf(path));
    expect(addresses.length).toBeGreaterThan(40);
    expect(addresses.filter((address) => address.includes('$'))).toEqual([]);
  });

  test('is accessible and fits a phone, in each of its tabs', LONG, async () => {
    const page = await portal.signIn('admin');
    const tour = tourOf(page);
    const seen = new Set<string>();
    for (const address of routes.flatMap(({ path }) => addressesOf(path))) {
      await tour.open(address);
      await tour.eachTab(async () => {
        // Some tabs are routes as well.
        if (seen.has(page.url())) return;
        seen.add(page.url());
        expect.soft(await failures(page), page.url()).toEqual([]);
        await expectSound(page);
      });
    }
    const entity = portal.url + addressesOf('/catalog/$kind/$namespace/$name')[0];
    expect(declared('entityTabs').filter(({ id }) => !seen.has(`${entity}?tab=${id}`))).toEqual([]);
  });

  test('that needs no sign-in is accessible and fits a phone', async () => {
    const page = await portal.visit('/');
    for (const { path } of [{ path: '/' }, ...declared('routes').filter((route) => route.public)]) {
      await page.goto(path);
      await page.locator('h1').waitFor();
      await expectSound(page);
    }
  });

  test('shows that it is loading, and offers another try when the API fails', LONG, async () => {
    const page = await portal.signIn('admin', '/nowhere');
    const json = { error: { code: 'INTERNAL', message: 'It broke.', request_id: 'r-1' } };
    const tour = tourOf(page);
    await tour.settle();
    let held: Route[] | undefined;
    const fail = (route: Route) => route.fulfill({ status: 500, json });
    await page.route(/\/api\/v1\/(?!events)/, (route) => held?.push(route) ?? fail(route));
    for (const { path } of routes.filter((route) => !SELF_CONTAINED.includes(route.path))) {
      held = [];
      await tour.leaveFor(addressesOf(path)[0]);
      await expect.poll(() => held.length, { message: path }).toBeGreaterThan(0);
      await page.getByRole('status', { name: 'Loading' }).first().waitFor();
      const waiting = held;
      held = undefined;
      await Promise.all(waiting.map(fail));
      await tour.settle();
      const alert = page.getByRole('alert').filter({ hasText: 'It broke.' });
      expect.soft(await alert.getByRole('button', { name: 'Try again' }).count(), path).toBeGreaterThan(0);
    }
  });

  test('names the permission that somebody lacks, and leads home', LONG, async () => {
    const page = await portal.signIn('viewer', '/nowhere');
    // Every real role may read, so the viewer's permissions are taken away on their way to the page.
    const { data: me } = await (await page.request.get('/api/v1/me')).json();
    await page.route('**/api/v1/me', (route) =>
      route.fulfill({ json: { data: { ...me, permissions: [] } } }),
    );
    await page.reload();
    const tour = tourOf(page);
    for (const { path, permission } of routes.filter((route) => route.permission)) {
      await tour.open(addressesOf(path)[0]);
      expect
        .soft(await page.getByRole('main').innerText(), path)
        .toMatch(new RegExp(`needs the ${permission} permission.*Ask an administrator.*Go to Home`, 's'));
    }
  });

  test('is reached from the palette', LONG, async () => {
    const page = await portal.signIn('admin', '/nowhere');
    const tour = tourOf(page);
    async function choose(option: string | RegExp, text = '') {
      await page.keyboard.press('Control+k');
      await page.getByRole('combobox', { name: 'Search' }).fill(text);
      await page.getByRole('option', { name: option, exact: true }).first().dispatchEvent('click');
    }
    const entries = [
      ...declared('nav'),
      ...declared('commands'),
      { to: '/organizations', label: 'My organizations' },
    ];
    await tour.settle();
    for (const path of plainPaths.filter((each) => each !== '/search')) {
      const entry = entries.find(({ to }) => to === path);
      expect(entry, `a palette entry for ${path}`).toBeDefined();
      await choose(entry.label);
      await page.waitForURL(path);
    }
    for (const [text, option, address] of [
      ['payments-service', /Service$/, '/catalog/service/default/payments-service'],
      ['release checklist', /Doc$/, /^[^?]*\/docs\/./],
      ['repository access', /Mold$/, '/molds/repository-access'],
      ['dev@acme.example', /Person$/, /\/people\/./],
      ['ledger', /^All results/, '/search?q=ledger'],
    ] as const) {
      await choose(option, text);
      await page.waitForURL(address);
    }
  });
});
