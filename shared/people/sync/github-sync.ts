import { fold } from '../../core/reference.ts';
import type { Context } from '../../platform/context.ts';
import { sameValue } from '../../platform/digest.ts';
import { hasReason, PorticoError, UpstreamError } from '../../platform/errors.ts';
import { listingReader, type ListedAccount, type Listing } from '../../platform/github/identities.ts';
import { handleJob } from '../../platform/jobs/job.ts';
import { foldAddress } from '../addresses.pure.ts';
import { listingKey, listingsOf } from '../listings.ts';
import { tablesOf, writeEntries, type Identity } from '../records.ts';
import { gather } from './gather.ts';
import { reportSync, syncListing, type Outcome } from './jobs.ts';

const NOTHING_SHOWN: Record<Listing['source'], string> = {
  saml: 'GitHub shows no SAML identities for this organization. If SAML is set up on the enterprise, set lookup.enterprise.',
  enterprise_saml: "GitHub shows no SAML identities for this enterprise. Check that the token is an owner's.",
  verified_email: 'No member has an email address in a domain that this organization has verified.',
};

function identitiesOf(listing: string, accounts: ListedAccount[]): Map<string, Identity> {
  const identities = new Map<string, Identity>();
  for (const { login, name, handles } of accounts) {
    const key = `${listing}:${fold(login)}`;
    const all = new Set([...(identities.get(key)?.handles ?? []), ...handles.map(foldAddress)]);
    identities.set(key, { type: 'identity', key, listing, login, name, handles: [...all].filter(Boolean) });
  }
  return identities;
}

async function apply(ctx: Context, listing: Listing, accounts: ListedAccount[]): Promise<Outcome> {
  const key = listingKey(listing);
  const found = identitiesOf(key, accounts);
  const stored = (await tablesOf(ctx)).of('identity');
  const people = [...found.values()].filter(({ handles }) => handles.length > 0).length;
  // GitHub also shows nothing to credentials that have lost a right, so nothing is never taken to unlink all.
  const saved = [...found.values()].filter((identity) =>
    people > 0 ? !sameValue(identity, stored.get(identity.key)) : !stored.has(identity.key),
  );
  const known = [...stored.values()].filter((old) => old.listing === key);
  // Someone outside the organization sees its public members only, and none of their addresses.
  const isWhole = people > 0 || (found.size > 0 && known.every(({ handles }) => handles.length === 0));
  const gone = isWhole ? known.filter((old) => !found.has(old.key)) : [];
  // Someone who has left the organization loses their SAML link too, even if SAML is no longer shown.
  const saml = listingKey({ ...listing, source: 'saml' });
  const alsoGone =
    listing.source === 'verified_email'
      ? gone.flatMap(({ login }) => stored.get(`${saml}:${fold(login)}`) ?? [])
      : [];
  await writeEntries(ctx, saved, [...alsoGone, ...gone]);
  const changed = saved.length + gone.length;
  return people > 0
    ? { state: 'succeeded', people, changed }
    : { state: 'empty', message: NOTHING_SHOWN[listing.source], changed };
}

export const syncListingHandler = handleJob({
  job: syncListing,
  async run(ctx, run) {
    const listing = run.payload;
    const key = listingKey(listing);
    if (!listingsOf(ctx.config).some((each) => listingKey(each) === key)) return;
    try {
      const read = await listingReader(ctx, listing);
      const { items } = await gather(ctx, run, {}, async ({ after }) => {
        const page = await read(after);
        if (!page && after)
          throw new UpstreamError('transient', 'GitHub stopped showing the list before its end');
        return { items: page?.accounts ?? [], next: page?.next ? { after: page.next } : null };
      });
      await reportSync(ctx, key, await apply(ctx, listing, items));
    } catch (error) {
      // Many installations may not read members at all, which is for the admin's page and not for an alert.
      if (!(error instanceof PorticoError) || hasReason(error, 'transient')) throw error;
      ctx.log.warn({ err: error, listing: key }, 'GitHub usernames could not be read');
      await reportSync(ctx, key, { state: 'failed', message: error.message });
    }
  },
  onFailed: (ctx, listing, message) => reportSync(ctx, listingKey(listing), { state: 'failed', message }),
});
