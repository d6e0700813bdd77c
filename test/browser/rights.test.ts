import { afterAll, beforeAll, expect, test } from 'vitest';
import { moldText, onRepo, textInputs, TRUSTED } from '../forge/support.ts';
import { describeInBrowser, expectAccessible, startPortal, type Portal } from '../support/browser.ts';
import { signIn } from '../support/sign-in.ts';

const DEV = 'dev@acme.example';
const KEYED = moldText('keyed', {
  inputs: textInputs('name'),
  approvalFlow: { required: true },
  steps: [
    onRepo('make', 'github.repo.create'),
    onRepo('env', 'github.file.create', { path: '.env', content: 'TOKEN=${{ secrets.API_TOKEN }}' }),
  ],
});

describeInBrowser('rights', () => {
  let portal: Portal, dev;
  beforeAll(async () => {
    portal = await startPortal({
      configure(settings, { github }, secrets) {
        github.createRepository(TRUSTED, { '.shoehorn/molds/keyed.yaml': KEYED });
        secrets.api_token = 'a-long-secret';
        settings.github.organizations = ['acme'];
        settings.forge = { trusted_repositories: [TRUSTED], secrets: { API_TOKEN: { key: 'api_token' } } };
      },
    });
    await portal.fire('crawl');
    await portal.fire('sync');
    dev = await signIn(portal.url, DEV);
  });
  afterAll(() => portal?.close());

  test('a platform engineer confirms the members that the dialog shows, and no later one', async () => {
    await dev.post('teams', { name: 'growth', members: [DEV, 'wei.zhang@acme.example'] });
    const own = await portal.signIn('dev', '/teams/growth');
    await own.getByText('2 listed members are not confirmed').waitFor();
    expect(await own.getByRole('button', { name: 'Review' }).count()).toBe(0);

    const page = await portal.signIn('lead', '/teams/growth');
    await expectAccessible(page);
    await page.getByRole('button', { name: 'Review' }).click();
    await page.getByRole('dialog').getByText(DEV).waitFor();
    await expectAccessible(page);
    await dev.post('teams/growth/members', { email: 'late@acme.example' });
    await page.getByRole('button', { name: 'Confirm 2 members' }).click();
    await page.getByText('1 listed member is not confirmed').waitFor();
    await expect.poll(() => page.getByText('Not confirmed', { exact: true }).count()).toBe(1);
  });

  test('an owner hands an entity over to the team that a file names', async () => {
    await dev.post('catalog/entities', { kind: 'service', name: 'ledger', owner_ref: 'payments' });
    portal.github.createRepository('acme/books', {
      'catalog-info.yaml': 'apiVersion: portico/v1\nkind: Service\nmetadata: {name: ledger, owner: data}',
    });
    await portal.fire('crawl');
    const page = await portal.signIn('dev', '/catalog/service/default/ledger');
    await expectAccessible(page);
    await page.getByRole('button', { name: 'Review' }).click();
    await page.getByRole('dialog', { name: 'Hand ledger over to data?' }).waitFor();
    await page.getByRole('button', { name: 'Confirm owner' }).click();
    await page.getByText('Its change of owner is not confirmed').waitFor({ state: 'detached' });
    expect((await dev.get('catalog/entities/by-name/service/default/ledger')).data.can_edit).toBe(false);
  });

  test('the requester and the approver see which secret goes to which file', async () => {
    const own = await portal.signIn('dev', '/molds/keyed');
    await own.getByText('API_TOKEN to .env in acme/${{ inputs.name }}').waitFor();
    const { id } = (await dev.post('forge/runs', { mold_slug: 'keyed', inputs: { name: 'shop' } })).data;
    const said = 'API_TOKEN to .env in acme/shop';
    await own.goto(`/runs/${id}`);
    await own.getByText(said, { exact: true }).waitFor();
    await expectAccessible(own);

    const page = await portal.signIn('lead', '/approvals');
    await page.getByText(said).waitFor();
    await page.getByRole('button', { name: 'Approve' }).click();
    await page.getByRole('dialog').getByText(said).waitFor();
    await expectAccessible(page);
  });
});
