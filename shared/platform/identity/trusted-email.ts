import type { AuthSettings } from '../../../schemas/config/access.ts';

/** An address, and what the provider says of it. */
export interface ClaimedEmail {
  /** In lower case. */
  email: string | null;
  /** Null when the provider does not say. */
  email_verified: boolean | null;
}

export const isInDomains = (email: string, domains: readonly string[]): boolean =>
  domains.some((domain) => email.slice(email.indexOf('@') + 1) === domain.toLowerCase());

/**
 * The one rule for when a right may follow from an address, since many providers let people type any: the
 * provider has verified it, or it says nothing and the operator answers for the domain.
 */
export function getTrustedEmail(
  auth: AuthSettings | undefined,
  { email, email_verified }: ClaimedEmail,
): string | null {
  if (email === null) return null;
  return (email_verified ?? isInDomains(email, auth?.trusted_email_domains ?? [])) ? email : null;
}

/** Whether `groups_claim` makes each person a group of one, named by what they may be able to choose. */
export const usesEmailAsGroup = ({ groups_claim, email_claim }: AuthSettings): boolean =>
  [email_claim, 'email', 'preferred_username', 'upn'].includes(groups_claim);
