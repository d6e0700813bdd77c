import type { Config } from '../../../schemas/config/index.ts';
import type { AccountListing } from '../../platform/github/identities.ts';

export const DIRECTORY_SYNC = 'directory';

export const toListingKey = ({ source, target }: AccountListing): string =>
  `${source}:${target.toLowerCase()}`;

/** The GitHub lists that tie usernames to email addresses, the most trusted first. */
export function getListings({ github, lookup }: Config): AccountListing[] {
  if (!github || !lookup.github_sync) return [];
  const listPerOrganization = (source: AccountListing['source']) =>
    github.organizations.map((target) => ({ source, target }));
  const enterprise: AccountListing[] = lookup.enterprise
    ? [{ source: 'enterprise_saml', target: lookup.enterprise.slug }]
    : [];
  return [...listPerOrganization('saml'), ...enterprise, ...listPerOrganization('verified_email')];
}
