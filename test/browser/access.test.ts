import { afterAll, beforeAll, expect, test } from 'vitest';
import { describeInBrowser, expectAccessible, startPortal, type Portal } from '../support/browser.ts';
import { bearerClient } from '../support/client.ts';
import { signIn } from '../support/sign-in.ts';

const button = (scope, name: string | RegExp) => scope.getByRole('button', { name, exact: true });
const row = (page, name: string) => page.getByRole('row', { name });

describeInBrowser('access', () => {
  let portal: Portal;
  beforeAll(async () => void (portal = await startPortal()));
  afterAll(() => portal?.close());

  test("one click at the demo's provider signs in, and signing out passes through it", async () => {
    const page = await portal.visit('/api-keys');
    await page.getByRole('link', { name: 'Sign in' }).click();
    await page.getByRole('heading', { name: 'Sign in to Acme' }).waitFor();
    await expectAccessible(page);
    await page.getByRole('link', { name: 'viewer@acme.example' }).click();
    await page.getByText('Making one takes the developer role').waitFor();

    await page.goto('/api/v1/auth/login?login_hint=dev@acme.example&return_to=/admin/users');
    await page.getByText('You do not have access').waitFor();
    await button(page, /Devi Raman/).click();
    await page.getByRole('menuitem', { name: 'Sign out' }).click();
    await page.getByRole('heading', { name: 'Welcome to Portico' }).waitFor();
    expect((await page.request.get('/api/v1/me')).status()).toBe(401);
  });

  test('a sign-out link on another site asks first', async () => {
    const page = await portal.signIn('dev', '/api-keys');
    await page.goto(`data:text/html,<a href="${portal.url}/api/v1/auth/logout">Out</a>`);
    await page.getByRole('link').click();
    await page.getByRole('heading', { name: 'Sign out of Portico?' }).waitFor();
    expect((await page.request.get('/api/v1/me')).status()).toBe(200);
    await button(page, 'Sign out').click();
    await page.getByRole('heading', { name: 'Welcome to Portico' }).waitFor();
  });

  test('a refused sign-in says how to fix it', async () => {
    portal.identity.people.push({
      id: 'temp',
      email: 'temp@acme.example',
      name: 'Tam Lee',
      title: 'Temp',
      groups: ['temps'],
    });
    const page = await portal.visit('/api/v1/auth/login?login_hint=temp@acme.example');
    await page.getByRole('heading', { name: 'You have no role yet' }).waitFor();
    await expectAccessible(page);
    for (const [code, words] of [
      ['GROUPS_CLAIM_MISSING', 'auth.groups_claim'],
      ['INVALID_CLAIMS', 'okta_org'],
      ['INVALID_DOMAIN', 'auth.issuer'],
      ['JWKS_UNAVAILABLE', 'jwks_uri'],
      ['constructor', 'Signing in did not work'],
    ]) {
      await page.goto(`/auth-error?code=${code}`);
      await page.getByText(words).waitFor();
    }
  });

  test('a developer makes a key, sees it once, and revokes it', async () => {
    const page = await portal.signIn('dev', '/api-keys');
    await button(page, 'New key').click();
    const dialog = page.getByRole('dialog');
    await dialog.getByLabel('Name').fill('Checkout CI');
    expect(await dialog.getByLabel('Role').locator('option').allTextContents()).toEqual([
      'Viewer',
      'Developer',
      'Only the permissions I choose',
    ]);
    await dialog.getByLabel('Role').selectOption('chosen');
    await dialog.getByLabel('entity:read').check();
    await expectAccessible(page);
    await button(dialog, 'Create key').click();
    const key = await dialog.getByText(/^portico_/).textContent();
    const program = bearerClient(portal.url, key);
    expect((await program.get('me')).data.permissions).toEqual(['entity:read']);

    await button(dialog, 'Done').click();
    await row(page, 'Checkout CI').getByText('in 3 months').waitFor();
    expect(await page.content()).not.toContain(key);
    await button(page, 'Revoke Checkout CI').click();
    await button(dialog, 'Revoke').click();
    await page.getByText('No API keys').waitFor();
    expect((await program.get('me')).status).toBe(401);
  });

  test('an admin maps a group, assigns a role, and finds the change in the audit log', async () => {
    const vera = await signIn(portal.url, 'viewer@acme.example');
    const page = await portal.signIn('admin', '/admin/users?tab=mappings');
    const dialog = page.getByRole('dialog');
    await button(page, 'Add mapping').click();
    await dialog.getByLabel('Group').fill('lunch-and-learn');
    await button(dialog, 'Save').click();
    await row(page, 'lunch-and-learn').waitFor();
    expect((await vera.get('me')).data.role).toBe('developer');

    await page.getByRole('tab', { name: 'Users' }).click();
    await row(page, 'Vera Novak').getByText('Group lunch-and-learn').waitFor();
    await expectAccessible(page);
    await button(page, 'Edit Vera Novak').click();
    await dialog.getByLabel('Role').selectOption('viewer');
    await button(dialog, 'Save').click();
    await row(page, 'Vera Novak').getByText('An admin').waitFor();
    expect((await vera.get('me')).data.role).toBe('viewer');

    await page.getByRole('link', { name: 'Audit log' }).click();
    await page.getByLabel("Actor's full email").fill('admin@acme.example');
    await expect.poll(() => row(page, 'Devi Raman').or(row(page, 'User created viewer@')).count()).toBe(0);
    await expectAccessible(page);
    await button(row(page, 'viewer@acme.example').first(), 'User updated').click();
    await dialog.getByText('assigned_role: null').waitFor();
    await dialog.getByText('assigned_role: viewer').waitFor();
    await button(dialog, 'Close').click();
    await page.getByLabel('To', { exact: true }).fill('2001-01-01');
    await page.getByText('No entries match').waitFor();
  });

  test('an admin creates an organization and adds a member, who switches to it and leaves', async () => {
    const member = await portal.signIn('lead', '/organizations');
    const page = await portal.signIn('admin', '/admin/organizations');
    const dialog = page.getByRole('dialog');
    await button(page, 'New organization').click();
    await dialog.getByLabel('Name').fill('Acme Labs');
    await button(dialog, 'Create').click();
    await row(page, 'Ada Okafor').getByText('Owner').waitFor();
    await button(page, 'Add member').click();
    await dialog.getByLabel('Email address or user id').fill('lead@acme.example');
    await button(dialog, 'Save').click();
    await row(page, 'Leo Lindqvist').waitFor();
    await expectAccessible(page);
    await button(page, 'Leave Acme Labs').click();
    await button(dialog, 'Leave').click();
    await dialog.getByText('The last owner cannot leave').waitFor();

    await member.reload();
    await button(member, 'Switch to Acme Labs').click();
    await button(member, 'Switch to Default').waitFor();
    await button(member, 'Leave Acme Labs').click();
    await button(member.getByRole('dialog'), 'Leave').click();
    await member.getByRole('listitem').filter({ hasText: 'Default' }).getByText('Current').waitFor();
    expect(await member.getByText('Acme Labs').count()).toBe(0);
  });
});

describeInBrowser('with auto_redirect', () => {
  let portal: Portal;
  beforeAll(async () => {
    portal = await startPortal({ configure: (settings) => void (settings.auth.auto_redirect = true) });
  });
  afterAll(() => portal?.close());
  const heading = (page, name: string) => page.getByRole('heading', { name });

  test('a visitor goes straight to the provider, and then to the page that they asked for', async () => {
    const page = await portal.visit('/api-keys?all=false');
    await page.getByRole('link', { name: 'dev@acme.example' }).click();
    await button(page, /Devi Raman/).waitFor();
    expect(page.url()).toBe(`${portal.url}/api-keys?all=false`);
    await page.context().clearCookies();
    await page.goto('/');
    await heading(page, 'Sign in to Acme').waitFor();
  });

  test('a sign-in that was left unfinished does not loop', async () => {
    const page = await portal.visit('/');
    await heading(page, 'Sign in to Acme').waitFor();
    await page.goto('/');
    await heading(page, 'Welcome to Portico').waitFor();
  });

  test('someone who has just signed out is not signed in again', async () => {
    const page = await portal.visit('/api/v1/auth/logout');
    await page.getByRole('link', { name: 'Sign in' }).click();
    await page.getByRole('link', { name: 'dev@acme.example' }).click();
    await button(page, /Devi Raman/).waitFor();
    expect(page.url()).toBe(`${portal.url}/`);
  });
});
