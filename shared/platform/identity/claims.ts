import type { AuthSettings } from '../../../schemas/config/access.ts';
import { getOwnField, isObject, toNonBlank } from '../../core/values.ts';
import { usesEmailAsGroup, type ClaimedEmail } from './trusted-email.ts';

export type OidcClaims = Record<string, unknown> & { sub: string };

/** What a provider says of a person, whatever shape its claims have. */
export interface OidcIdentity extends ClaimedEmail {
  sub: string;
  name: string;
  /** The userinfo endpoint was needed for a name or for `email_verified`, and failed. */
  isPartial?: boolean;
  /** Undefined when the claim is missing, which is not the same as empty. */
  groups: string[] | undefined;
  /** The provider left the groups out because there are too many, as Entra does. */
  groupsWithheld: boolean;
  organization: string | undefined;
  /** The first of `required_claims` that they do not meet. */
  unmetClaim: string | undefined;
}

/** By its whole name, which may hold dots, or else as a path such as `realm_access.roles`. */
const getClaim = (claims: OidcClaims, name: string): unknown =>
  getOwnField(claims, name) ?? name.split('.').reduce<unknown>(getOwnField, claims);

function parseGroups(value: unknown): string[] | undefined {
  if (value === undefined || value === null) return undefined;
  const listed: unknown[] = Array.isArray(value) ? value : isObject(value) ? Object.keys(value) : [value];
  return [...new Set(listed.flatMap((group) => toNonBlank(group) ?? []))].sort();
}

function readAddress(value: unknown): string | undefined {
  const text = toNonBlank(value);
  return text?.includes('@') ? text.toLowerCase() : undefined;
}

/** Entra has `xms_edov` in place of `email_verified`. Some providers send either as text or a number. */
function readEmailVerified({ email_verified, xms_edov }: OidcClaims): boolean | null {
  const said = [email_verified, xms_edov].filter((value) => value !== undefined && value !== null);
  if (said.length === 0) return null;
  return said.every((value) => /^(true|"true"|1|"1")$/i.test(JSON.stringify(value)));
}

function readEmail(claims: OidcClaims, { email_claim }: AuthSettings): ClaimedEmail {
  const email = readAddress(getClaim(claims, email_claim));
  if (email) {
    const isJudged = email === readAddress(claims.email);
    return { email, email_verified: isJudged ? readEmailVerified(claims) : null, email_from_claim: true };
  }
  // A username that looks like an address will do for showing who this is, and for nothing else.
  const shown = [claims.email, claims.preferred_username, claims.upn].map(readAddress).find(Boolean);
  return { email: shown ?? null, email_verified: shown ? false : null };
}

function findUnmetClaim(claims: OidcClaims, { required_claims }: AuthSettings): string | undefined {
  // As text, because providers and YAML disagree on whether `true` and ids are text.
  const toTexts = (value: unknown) =>
    [value ?? []].flat().map((each: unknown) => (typeof each === 'string' ? each : JSON.stringify(each)));
  return Object.keys(required_claims).find((name) => {
    const wanted = toTexts(required_claims[name]);
    return !toTexts(getClaim(claims, name)).some((value) => wanted.includes(value));
  });
}

/** The ID token's claims win. `email_verified` is taken from the same source as the address. */
export function mergeClaims(token: OidcClaims, userinfo: OidcClaims): OidcClaims {
  const merged = { ...userinfo, ...token };
  const address = readAddress(token.email);
  if (address === readAddress(userinfo.email)) return merged;
  const { email, email_verified, xms_edov } = address ? token : userinfo;
  return { ...merged, email, email_verified, xms_edov };
}

export function toIdentity(claims: OidcClaims, settings: AuthSettings): OidcIdentity {
  const { groups_claim, tenant_claim } = settings;
  const { email, ...verdict } = readEmail(claims, settings);
  const fullName = [toNonBlank(claims.given_name), toNonBlank(claims.family_name)].join(' ');
  const organization = tenant_claim && getClaim(claims, tenant_claim);
  return {
    sub: claims.sub,
    name:
      toNonBlank(claims.name) ??
      toNonBlank(fullName) ??
      toNonBlank(claims.preferred_username) ??
      email ??
      claims.sub,
    email,
    ...verdict,
    groups: parseGroups(getClaim(claims, groups_claim)),
    groupsWithheld: getOwnField(claims._claim_names, groups_claim) !== undefined || Boolean(claims.hasgroups),
    organization:
      typeof organization === 'number' ? String(organization) : (toNonBlank(organization) ?? undefined),
    unmetClaim: findUnmetClaim(claims, settings),
  };
}

/** Whether the claims have a name, an address and `email_verified`, which userinfo would otherwise add. */
export const isComplete = (claims: OidcClaims): boolean =>
  Boolean(claims.name && claims.email) && readEmailVerified(claims) !== null;

/** Whether an ID token says all that decides if someone comes in, and with which role. */
export function canDecideAccess(claims: OidcClaims, settings: AuthSettings): boolean {
  const { email, groups, groupsWithheld, organization, unmetClaim } = toIdentity(claims, settings);
  const hasOrganization = settings.tenant_claim === undefined || organization !== undefined;
  const needsVerdict =
    settings.require_verified_email || settings.allowed_domains.length > 0 || usesEmailAsGroup(settings);
  const hasVerdict = !needsVerdict || readEmailVerified(claims) !== null;
  const hasGroups = groups !== undefined || groupsWithheld;
  return hasGroups && email !== null && hasOrganization && hasVerdict && unmetClaim === undefined;
}
