import { foldCase } from '../../../core/reference.ts';
import type { Context } from '../../../platform/context.ts';
import { isSameValue } from '../../../platform/digest.ts';
import { hasReason, PorticoError, UpstreamError } from '../../../platform/errors.ts';
import {
  createListingReader,
  type AccountListing,
  type ListedAccount,
} from '../../../platform/github/identities.ts';
import { defineJobHandler } from '../../../platform/jobs/job.ts';
import { foldAddress } from '../../addresses.pure.ts';
import { loadPeopleTables, writeEntries, type GitHubIdentity } from '../../records.ts';
import { recordSync, syncListingJob, type PeopleSyncOutcome } from '../../sync-jobs.ts';
import { getListings, toListingKey } from '../listings.ts';
import { fetchAllPages } from './gather.ts';

const NOTHING_SHOWN: Record<AccountListing['source'], string> = {
  saml: 'GitHub shows no SAML identities for this organization. If SAML or OIDC is set up on the enterprise, set lookup.enterprise.',
  enterprise_saml:
    "GitHub shows no SAML or OIDC identities for this enterprise. Check that the token is an owner's.",
  verified_email: 'No member has an email address in a domain that this organization has verified.',
};

function toIdentities(listing: string, accounts: ListedAccount[]): Map<string, GitHubIdentity> {
  const identities = new Map<string, GitHubIdentity>();
  for (const { login, name, handles } of accounts) {
    const key = `${listing}:${foldCase(login)}`;
    const all = new Set([...(identities.get(key)?.handles ?? []), ...handles.map(foldAddress)]);
    identities.set(key, { type: 'identity', key, listing, login, name, handles: [...all].filter(Boolean) });
  }
  return identities;
}

async function applyListing(
  ctx: Context,
  listing: AccountListing,
  accounts: ListedAccount[],
): Promise<PeopleSyncOutcome> {
  const key = toListingKey(listing);
  const found = toIdentities(key, accounts);
  const stored = (await loadPeopleTables(ctx)).byKey('identity');
  const people = [...found.values()].filter(({ handles }) => handles.length > 0).length;
  // Credentials that have lost a right also get an empty list, so an empty list never unlinks anyone.
  const saved = [...found.values()].filter((identity) =>
    people > 0 ? !isSameValue(identity, stored.get(identity.key)) : !stored.has(identity.key),
  );
  const known = [...stored.values()].filter((old) => old.listing === key);
  // Someone outside the organization sees its public members only, and none of their addresses.
  const isWhole = people > 0 || (found.size > 0 && known.every(({ handles }) => handles.length === 0));
  const gone = isWhole ? known.filter((old) => !found.has(old.key)) : [];
  // Someone who has left the organization loses their SAML link too, even if SAML is no longer shown.
  const saml = toListingKey({ ...listing, source: 'saml' });
  const alsoGone =
    listing.source === 'verified_email'
      ? gone.flatMap(({ login }) => stored.get(`${saml}:${foldCase(login)}`) ?? [])
      : [];
  await writeEntries(ctx, saved, [...alsoGone, ...gone]);
  const changed = saved.length + gone.length;
  return people > 0
    ? { state: 'succeeded', people, changed }
    : { state: 'empty', message: NOTHING_SHOWN[listing.source], changed };
}

export const syncListingHandler = defineJobHandler({
  job: syncListingJob,
  async run(ctx, run) {
    const listing = run.payload;
    const key = toListingKey(listing);
    if (!getListings(ctx.config).some((each) => toListingKey(each) === key)) return;
    try {
      const read = await createListingReader(ctx, listing);
      const { items } = await fetchAllPages(ctx, run, {}, async ({ after }) => {
        const page = await read(after);
        if (!page && after)
          throw new UpstreamError('transient', 'GitHub stopped showing the list before its end');
        return { items: page?.accounts ?? [], next: page?.next ? { after: page.next } : null };
      });
      await recordSync(ctx, key, await applyListing(ctx, listing, items));
    } catch (error) {
      // Many installations may not read members at all, which is for the admin's page and not for an alert.
      if (!(error instanceof PorticoError) || hasReason(error, 'transient')) throw error;
      ctx.log.warn({ err: error, listing: key }, 'GitHub usernames could not be read');
      await recordSync(ctx, key, { state: 'failed', message: error.message });
    }
  },
  onFailed: (ctx, listing, message) => recordSync(ctx, toListingKey(listing), { state: 'failed', message }),
});
