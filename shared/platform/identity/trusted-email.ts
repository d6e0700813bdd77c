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
 * Many providers let people type any address, so one may grant rights only if the provider has verified it, or if the
 * provider does not say and the domain is in `auth.trusted_email_domains`.
 */
export function getTrustedEmail(
  auth: AuthSettings | undefined,
  { email, email_verified, email_from_claim }: ClaimedEmail,
): string | null {
  if (email === null) return null;
  const domains = email_from_claim ? (auth?.trusted_email_domains ?? []) : [];
  return (email_verified ?? isInDomains(email, domains)) ? email : null;
}

/** Whether `groups_claim` names an address or username, which people may be able to choose themselves. */
export const usesEmailAsGroup = ({ groups_claim, email_claim }: AuthSettings): boolean =>
  [email_claim, 'email', 'preferred_username', 'upn'].includes(groups_claim);
