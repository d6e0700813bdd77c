import type { SignInErrorCode } from '../../schemas/access.ts';

export interface SignInExplanation {
  title: string;
  /** For the person who tried to sign in. */
  cause: string;
  /** For whoever runs the portal. Text between backticks is shown as code. */
  fix: string[];
}

const EXPLANATIONS: Record<SignInErrorCode, SignInExplanation> = {
  GROUPS_CLAIM_MISSING: {
    title: 'Your groups did not arrive',
    cause: 'The identity provider did not say which groups you are in, so Portico cannot give you a role.',
    fix: [
      "In Okta, open the application's Sign On tab and add a groups claim filter named `groups`. A custom authorization server has its claims under Security, API.",
      'In Keycloak, add a Group Membership mapper to the client.',
      'If the claim has another name, set `auth.groups_claim`.',
      'Entra leaves it out for people in over 200 groups. Have it send only the groups assigned to the application.',
    ],
  },
  INVALID_CLAIMS: {
    title: 'Your organization did not arrive',
    cause: 'The identity provider did not say which organization you belong to.',
    fix: [
      'Add the claim that `auth.tenant_claim` names, such as `okta_org`, to the ID token, with a value that will never change.',
      'If the portal serves one company, remove `auth.tenant_claim` instead.',
    ],
  },
  NO_ROLES: {
    title: 'You have no role yet',
    cause:
      'You signed in, but none of your groups gives access to the portal. Ask an administrator for a role.',
    fix: [
      "Under Users and roles, map one of this person's groups to a role, or assign them one.",
      'For the first administrator, put one of their groups in `auth.admin_groups`.',
    ],
  },
  INVALID_DOMAIN: {
    title: 'The identity provider cannot be reached',
    cause: 'Portico got no usable answer from the address that it has for the provider.',
    fix: [
      'Set `auth.issuer` to the whole https address that the provider gives as its issuer, such as `https://acme.okta.com`.',
      'Check that the server can make outgoing connections to it.',
    ],
  },
  JWKS_UNAVAILABLE: {
    title: 'Your sign-in could not be checked',
    cause: "Portico could not fetch the provider's signing keys. This usually passes, so try again.",
    fix: ["If it lasts, check `auth.issuer`, and that the server can reach the provider's `jwks_uri`."],
  },
  INVALID_STATE: {
    title: 'This sign-in is no longer valid',
    cause:
      'It was already used, took too long, or began in another browser. Start again, with cookies allowed.',
    fix: ['If it always happens, check that people open the portal at exactly its `public_url`.'],
  },
  INVALID_TOKEN: {
    title: 'Your sign-in was not accepted',
    cause: "The identity provider's answer failed a security check.",
    fix: [
      "Check that `auth.issuer` and `auth.client_id` equal the ID token's `iss` and `aud`.",
      "Have the provider sign with a key pair, such as RS256, and check the server's clock.",
    ],
  },
  INVALID_CLIENT: {
    title: 'The provider does not know this portal',
    cause: "The identity provider refused Portico's own credentials.",
    fix: [
      'Check `auth.client_id` and the secret that `auth.client_secret` refers to. It may have expired.',
      'The application must be a web application that may use the authorization code grant.',
      'If both are right, set `auth.client_auth_method` to `client_secret_post`.',
    ],
  },
  ACCESS_DENIED: {
    title: 'The provider did not let you in',
    cause: 'The sign-in was cancelled, or your account is not assigned to this application.',
    fix: ["At the provider, assign the person's group to the application and check its sign-on policy."],
  },
  PROVIDER_ERROR: {
    title: 'The identity provider had a problem',
    cause: 'It answered with an error. This may pass, so try again.',
    fix: [
      'Check that the provider allows each scope in `auth.scopes`.',
      'Okta fails when over 100 groups match the claim. Narrow its filter.',
    ],
  },
  EMAIL_NOT_VERIFIED: {
    title: 'Your email address is not verified',
    cause: 'Verify it with your identity provider, then try again.',
    fix: [
      'Have the provider send `email_verified` as true. In Entra, add the optional claims `email` and `xms_edov`.',
      'If it sends neither, and people cannot choose their own address, list your domain in `auth.trusted_email_domains`.',
    ],
  },
  ACCOUNT_NOT_ALLOWED: {
    title: 'This account is not allowed',
    cause:
      'The portal takes only company accounts. Switch to yours at the identity provider, then try again.',
    fix: ['If this person belongs here, check `auth.allowed_domains` and `auth.required_claims`.'],
  },
  ACCOUNT_DEACTIVATED: {
    title: 'Your account is deactivated',
    cause: 'If that is a mistake, ask an administrator.',
    fix: ['Reactivate the person under Users and roles. If the directory deactivated them, change it there.'],
  },
  ORGANIZATION_UNAVAILABLE: {
    title: 'Your organization is not available',
    cause: 'Its id belongs to an organization that was made by hand in the portal, or deleted.',
    fix: ["In `auth.tenant_ids`, map the claim's value to the organization that these people should join."],
  },
  NOT_CONFIGURED: {
    title: 'Sign-in is not set up',
    cause: 'This portal has no identity provider yet.',
    fix: ['Give `auth.issuer` and `auth.client_id` in portico.yaml, and store the client secret.'],
  },
};

const UNKNOWN: SignInExplanation = {
  title: 'Signing in did not work',
  cause: 'Try again. If it keeps happening, tell an administrator.',
  fix: [],
};

export const isKnownCode = (code: string): code is SignInErrorCode => Object.hasOwn(EXPLANATIONS, code);

export const explainSignInError = (code: string): SignInExplanation =>
  isKnownCode(code) ? EXPLANATIONS[code] : UNKNOWN;
