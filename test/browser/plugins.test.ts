import { rmSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { API_KEY, startStandIn } from '../../examples/plugin-oncall/stand-in.js';
import { toEntityPath } from '../../shared/core/reference.ts';
import {
  addMolds,
  EXAMPLE_NAME,
  installExample,
  runMold,
  setPluginKey,
  writePlugin,
} from '../plugins/support.ts';
import { scratchDir } from '../support/basics.ts';
import { describeInBrowser, expectAccessible, startPortal, type Portal } from '../support/browser.ts';

const PAYMENTS = toEntityPath({ kind: 'service', namespace: 'default', name: 'payments-service' });

const CLUMSY = `
  import { useState } from 'react';
  import './look.css';
  const Throws = () => { throw new Error('The tab fell over'); };
  function Counter() {
    const [count, setCount] = useState(0);
    return <button className="clumsy" onClick={() => setCount(count + 1)}>Clicked {count}</button>;
  }
  export function registerPlugin(sdk) {
    sdk.registerEntityTab({ id: 'throws', title: 'Throws', component: Throws });
    sdk.registerEntityTab({ id: 'undecided', title: 'Undecided', component: Counter, appliesTo: Throws });
    sdk.registerEntityCard({ id: 'counter', title: 'Counter', component: Counter });
  }`;
const STOWAWAY = `export const registerPlugin = (sdk) =>
  sdk.registerEntityTab({ id: 'hidden', title: 'Stowaway', component: () => null });`;

describeInBrowser('plugins', () => {
  const folder = scratchDir();
  let portal: Portal;
  let paging;

  beforeAll(async () => {
    await installExample(folder);
    paging = await startStandIn();
    const ui = (capabilities) => ({
      type: 'ui',
      entries: { ui: 'ui.jsx' },
      capabilities: { ui: capabilities },
    });
    const plugins = [
      EXAMPLE_NAME,
      writePlugin(folder, 'clumsy', ui({ entityTabs: ['throws', 'undecided'], entityCards: ['counter'] }), {
        'ui.jsx': CLUMSY,
        'look.css': '.clumsy { margin-left: 7px }',
      }),
      writePlugin(folder, 'stowaway', ui({ routes: ['/'] }), { 'ui.jsx': STOWAWAY }),
      'portico-plugin-absent',
    ];
    portal = await startPortal({
      pluginsDir: folder,
      configure(settings, { github }) {
        github.createOrganization('acme');
        settings.plugins = plugins;
      },
    });
    setPluginKey(portal);
    await addMolds(portal, {
      page: { action: 'oncall.page@v1', inputs: { service: 'PPAY001', title: 'Refunds are stuck' } },
    });
  });
  afterAll(async () => {
    await portal?.close();
    paging?.close();
    rmSync(folder, { recursive: true });
  });

  test('an admin sees what is wrong with each plugin, and sets up the installed example', async () => {
    const page = await portal.signIn('admin', '/admin/plugins');
    await page.getByRole('region', { name: 'absent' }).getByText('It is not installed').waitFor();
    await page.getByRole('region', { name: 'stowaway' }).getByText('"hidden" is registered, but').waitFor();
    const card = page.getByRole('region', { name: 'On-call' });
    await card.getByText('Needs settings').waitFor();
    await expectAccessible(page);

    await card.getByRole('button', { name: 'Settings' }).click();
    await page.getByLabel('API address').fill(paging.url);
    await page.getByLabel('API key').fill(API_KEY);
    await page.getByLabel('Fallback sender').fill('portal@acme.example');
    expect(await page.evaluate('JSON.stringify(sessionStorage)')).not.toContain(API_KEY);
    await expectAccessible(page);
    await page.getByRole('button', { name: 'Save' }).click();
    await card.getByText('Running').waitFor();

    await page.getByRole('link', { name: 'On call' }).click();
    await page.getByRole('cell', { name: 'Mei Tan' }).waitFor();
    await expectAccessible(page);
  });

  test("its action runs in a mold, and the incident shows in the entity's tab", async () => {
    expect((await runMold(portal, 'page')).status).toBe('succeeded');
    const page = await portal.signIn('dev', PAYMENTS);
    await page.getByRole('region', { name: 'On call' }).getByText('Imani Okafor').waitFor();
    await page.getByRole('tab', { name: 'Incidents' }).click();
    const row = page.getByRole('row', { name: 'Refunds are stuck' });
    await row.getByRole('button', { name: 'Acknowledge' }).click();
    await row.getByText('Acknowledged').waitFor();
    await expectAccessible(page);
  });

  test('a tab that throws breaks only itself', async () => {
    const page = await portal.signIn('viewer', PAYMENTS);
    // React logs what a boundary catches, and here that is meant to happen.
    await page.evaluate('console.error = () => {}');
    await page.getByRole('tab', { name: 'Throws' }).click();
    await page.getByText('The tab fell over').waitFor();
    expect(await page.getByRole('tab', { name: /Undecided|Stowaway/ }).count()).toBe(0);

    await page.getByRole('tab', { name: 'Overview' }).click();
    await page.getByRole('button', { name: 'Clicked 0' }).click();
    const counter = page.getByRole('button', { name: 'Clicked 1' });
    expect(await counter.evaluate((button) => getComputedStyle(button).marginLeft)).toBe('7px');
  });

  test('disabling it takes away its menu item, tab, routes and action', async () => {
    const page = await portal.signIn('admin', '/admin/plugins');
    const menuItem = page.getByRole('link', { name: 'On call' });
    await menuItem.waitFor();
    await page.getByRole('region', { name: 'On-call' }).getByRole('button', { name: 'Disable' }).click();
    await menuItem.waitFor({ state: 'detached' });

    await page.goto(PAYMENTS);
    await page.getByRole('tab', { name: 'Throws' }).waitFor();
    expect(await page.getByRole('tab', { name: 'Incidents' }).count()).toBe(0);
    expect((await portal.admin.get('plugins/oncall/status')).error.code).toBe('PLUGIN_DISABLED');
    expect((await runMold(portal, 'page')).refusal).toContain('oncall.page@v1');
  });
});
