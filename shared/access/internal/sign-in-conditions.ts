// The conditions that the operator sets for signing in, whatever a person's role.

import type { AuthSettings } from '../../../schemas/config/access.ts';
import type { OidcIdentity } from '../../platform/identity/claims.ts';
import { SignInError } from '../../platform/identity/sign-in-error.ts';
import { getTrustedEmail, isInDomains, type ClaimedEmail } from '../../platform/identity/trusted-email.ts';

/** The person is not allowed in. Any other `SignInError` means that the sign-in itself failed. */
export class SignInDeniedError extends SignInError {}

export function hasAllowedAddress(auth: AuthSettings | undefined, person: ClaimedEmail): boolean {
  if (!auth?.allowed_domains.length) return true;
  const email = getTrustedEmail(auth, person);
  return email !== null && isInDomains(email, auth.allowed_domains);
}

export const denyUnverified = ({ sub }: OidcIdentity): SignInDeniedError =>
  new SignInDeniedError('EMAIL_NOT_VERIFIED', `The provider has not verified the address of ${sub}`);

export function findDenial(auth: AuthSettings, identity: OidcIdentity): SignInDeniedError | undefined {
  const { sub, email, unmetClaim } = identity;
  const deny = (setting: string) =>
    new SignInDeniedError('ACCOUNT_NOT_ALLOWED', `${email ?? sub} fails ${setting}`);
  if (unmetClaim !== undefined) return deny(`auth.required_claims.${unmetClaim}`);
  const needsAddress = auth.require_verified_email || auth.allowed_domains.length > 0;
  if (needsAddress && !getTrustedEmail(auth, identity)) return denyUnverified(identity);
  return hasAllowedAddress(auth, identity) ? undefined : deny('auth.allowed_domains');
}
