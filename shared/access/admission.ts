// The conditions that the operator sets for coming in at all, whatever a person's role.

import type { AuthSettings } from '../../schemas/config/access.ts';
import type { Identity } from '../platform/identity/claims.ts';
import { SignInError } from '../platform/identity/sign-in-error.ts';
import { getTrustedEmail, isInDomains, type ClaimedEmail } from '../platform/identity/trusted-email.ts';

/** The provider answered, and by its answer this person may not come in. */
export class Refusal extends SignInError {}

export function hasAllowedAddress(auth: AuthSettings | undefined, person: ClaimedEmail): boolean {
  if (!auth?.allowed_domains.length) return true;
  const email = getTrustedEmail(auth, person);
  return email !== null && isInDomains(email, auth.allowed_domains);
}

export const refuseUnverified = ({ sub }: Identity): Refusal =>
  new Refusal('EMAIL_NOT_VERIFIED', `The provider has not verified the address of ${sub}`);

export function findRefusal(auth: AuthSettings, identity: Identity): Refusal | undefined {
  const { sub, email, unmetClaim } = identity;
  const refuse = (setting: string) => new Refusal('ACCOUNT_NOT_ALLOWED', `${email ?? sub} fails ${setting}`);
  if (unmetClaim !== undefined) return refuse(`auth.required_claims.${unmetClaim}`);
  const needsAddress = auth.require_verified_email || auth.allowed_domains.length > 0;
  if (needsAddress && !getTrustedEmail(auth, identity)) return refuseUnverified(identity);
  return hasAllowedAddress(auth, identity) ? undefined : refuse('auth.allowed_domains');
}
