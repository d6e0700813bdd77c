import type { AuthSettings } from '../../../schemas/config/access.ts';

/** An address, and what the provider says of it. */
export interface ClaimedEmail {
  /** In lower case. */
  email: string | null;
  /** Null when the provider does not say. */
  email_verified: boolean | null;
  /** It came from `email_claim`. An earlier release stored usernames as addresses too, and never set this. */
  email_from_claim?: true;
}

export const isInDomains = (email: string, domains: readonly string[]): boolean =>
  domains.some((domain) => email.slice(email.indexOf('@') + 1) === domain.toLowerCase());

/**
 * The one rule for when a right may follow from an address, since many providers let people type any: the
 * provider has verified it, or it says nothing and the operator answers for the domain.
 */
export function getTrustedEmail(
  auth: AuthSettings | undefined,
  { email, email_verified, email_from_claim }: ClaimedEmail,
): string | null {
  if (email === null) return null;
  const domains = email_from_claim ? (auth?.trusted_email_domains ?? []) : [];
  return (email_verified ?? isInDomains(email, domains)) ? email : null;
}

/** Whether `groups_claim` makes each person a group of one, named by what they may be able to choose. */
export const usesEmailAsGroup = ({ groups_claim, email_claim }: AuthSettings): boolean =>
  [email_claim, 'email', 'preferred_username', 'upn'].includes(groups_claim);
