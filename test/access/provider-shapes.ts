// Each provider as it answers once it is set up as docs/sign-in.md says, with its host left out.

import type { Habits } from './scripted-provider.ts';

export const EMAIL = 'pat@acme.example';
const NAME = 'Pat Doe';

type Claims = Record<string, unknown>;

export interface Shape extends Habits {
  /** What is sent for someone who has these groups. */
  describe(groups: string[]): { token: Claims; userinfo: Claims };
  sub: string;
  /** How the provider names the manual's groups for admins and for developers. */
  groups?: [admins: string, developers: string];
  /** What Portico must ask for. */
  scope: string;
  isTrusted: boolean;
  /** Its answer to the refresh of someone whom it has shut out. */
  refusal: [number, object];
}

const PROFILE = { name: NAME, given_name: 'Pat', family_name: 'Doe', email: EMAIL };
const STANDARD_SCOPES = ['openid', 'profile', 'email', 'address', 'phone', 'offline_access'];
const BASIC_AND_POST = ['client_secret_basic', 'client_secret_post'];
const INVALID_GRANT: Shape['refusal'] = [400, { error: 'invalid_grant' }];
const asksOffline = (asked: URLSearchParams) => asked.get('scope').split(' ').includes('offline_access');
const inBoth = (claims: Claims, onlyInToken: Claims) => ({
  token: { ...claims, ...onlyInToken },
  userinfo: claims,
});

const okta: Shape = {
  discovery: {
    authorization_endpoint: '/oauth2/v1/authorize',
    token_endpoint: '/oauth2/v1/token',
    userinfo_endpoint: '/oauth2/v1/userinfo',
    jwks_uri: '/oauth2/v1/keys',
    revocation_endpoint: '/oauth2/v1/revoke',
    end_session_endpoint: '/oauth2/v1/logout',
    scopes_supported: [...STANDARD_SCOPES, 'groups'],
    token_endpoint_auth_methods_supported: [
      ...BASIC_AND_POST,
      'client_secret_jwt',
      'private_key_jwt',
      'none',
    ],
  },
  givesRefreshToken: asksOffline,
  needsOpenidOnRefresh: true,
  sub: '00u1abcd2EFGH3ijk4x7',
  groups: ['portico-admins', 'Engineering'],
  describe: (groups) => ({
    token: { ver: 1, amr: ['pwd'], idp: '00o1abc', name: NAME, email: EMAIL, preferred_username: EMAIL },
    userinfo: { ...PROFILE, email_verified: true, groups: ['Everyone', ...groups] },
  }),
  scope: 'openid profile email groups offline_access',
  isTrusted: true,
  refusal: INVALID_GRANT,
};

const TENANT = '7d1f0c52-3b6e-4a89-9c41-5e2a8b0d6f13';
const entra: Shape = {
  discovery: {
    authorization_endpoint: `/${TENANT}/oauth2/v2.0/authorize`,
    token_endpoint: `/${TENANT}/oauth2/v2.0/token`,
    userinfo_endpoint: '/oidc/userinfo',
    jwks_uri: `/${TENANT}/discovery/v2.0/keys`,
    revocation_endpoint: undefined,
    end_session_endpoint: `/${TENANT}/oauth2/v2.0/logout`,
    scopes_supported: ['openid', 'profile', 'email', 'offline_access'],
    token_endpoint_auth_methods_supported: ['client_secret_post', 'private_key_jwt', 'client_secret_basic'],
  },
  secret: 'x7Q8Q~made.up-for_this~test',
  grantScope: (asked) => asked.filter((scope) => scope !== 'offline_access'),
  givesRefreshToken: asksOffline,
  sub: 'AAAAAAAAAAAAAAAAAAAAAHq3-Zt_0bWm5cR1yLk9uXs',
  groups: ['5b8d2e60-1c47-4f9a-a3d5-7e06b94c12f8', 'e41a7c93-6d28-40b5-8f1e-c2539a7d0b64'],
  describe: (groups) => ({
    token: {
      ver: '2.0',
      tid: TENANT,
      name: NAME,
      preferred_username: EMAIL,
      email: EMAIL,
      xms_edov: true,
      groups,
    },
    userinfo: PROFILE,
  }),
  scope: 'openid profile email offline_access',
  isTrusted: true,
  refusal: [400, { error: 'interaction_required', error_codes: [50076] }],
};

const google: Shape = {
  discovery: {
    authorization_endpoint: '/o/oauth2/v2/auth',
    userinfo_endpoint: '/v1/userinfo',
    jwks_uri: '/oauth2/v3/certs',
    scopes_supported: ['openid', 'email', 'profile'],
    token_endpoint_auth_methods_supported: ['client_secret_post', 'client_secret_basic'],
  },
  secret: 'GOCSPX-made_up',
  readsBasicRaw: true,
  grantScope: (asked) =>
    asked.map((scope) => (scope === 'openid' ? scope : `https://www.googleapis.com/auth/userinfo.${scope}`)),
  // As for someone who has consented before.
  givesRefreshToken: (asked) => asked.get('access_type') === 'offline' && asked.get('prompt') === 'consent',
  sub: '108204268033311374519',
  describe: () => inBoth({ ...PROFILE, email_verified: true, hd: 'acme.example' }, {}),
  scope: 'openid profile email',
  isTrusted: true,
  refusal: INVALID_GRANT,
};

const REALM = '/realms/acme/protocol/openid-connect';
const keycloak: Shape = {
  discovery: {
    authorization_endpoint: `${REALM}/auth`,
    token_endpoint: `${REALM}/token`,
    userinfo_endpoint: `${REALM}/userinfo`,
    jwks_uri: `${REALM}/certs`,
    revocation_endpoint: `${REALM}/revoke`,
    end_session_endpoint: `${REALM}/logout`,
    scopes_supported: [...STANDARD_SCOPES, 'roles', 'web-origins', 'acr', 'basic', 'microprofile-jwt'],
    token_endpoint_auth_methods_supported: ['private_key_jwt', ...BASIC_AND_POST, 'tls_client_auth'],
    authorization_response_iss_parameter_supported: true,
  },
  sub: '3f6c1a9e-52d7-4b08-a1e4-8c90d27b5f36',
  groups: ['/portico-admins', '/engineering/backend'],
  describe: (groups) =>
    inBoth(
      { ...PROFILE, preferred_username: 'pat', email_verified: true, groups },
      { typ: 'ID', azp: 'portico' },
    ),
  scope: 'openid profile email',
  isTrusted: true,
  refusal: [400, { error: 'invalid_grant', error_description: 'Session not active' }],
};

const authentik: Shape = {
  discovery: {
    authorization_endpoint: '/application/o/authorize/',
    token_endpoint: '/application/o/token/',
    userinfo_endpoint: '/application/o/userinfo/',
    jwks_uri: '/application/o/portico/jwks/',
    revocation_endpoint: '/application/o/revoke/',
    end_session_endpoint: '/application/o/portico/end-session/',
    scopes_supported: ['openid', 'email', 'profile', 'offline_access'],
    token_endpoint_auth_methods_supported: ['client_secret_post', 'client_secret_basic'],
  },
  givesRefreshToken: asksOffline,
  sub: '9b2f'.repeat(16),
  groups: ['portico-admins', 'engineering'],
  describe: (groups) =>
    inBoth(
      { ...PROFILE, preferred_username: 'pat', nickname: 'pat', email_verified: false, groups },
      { acr: 'goauthentik.io/providers/oauth2/default' },
    ),
  scope: 'openid profile email offline_access',
  isTrusted: false,
  refusal: INVALID_GRANT,
};

const ZITADEL_CLIENT = '290417365528104961';
const zitadel: Shape = {
  discovery: {
    authorization_endpoint: '/oauth/v2/authorize',
    token_endpoint: '/oauth/v2/token',
    userinfo_endpoint: '/oidc/v1/userinfo',
    jwks_uri: '/oauth/v2/keys',
    revocation_endpoint: '/oauth/v2/revoke',
    end_session_endpoint: '/oidc/v1/end_session',
    scopes_supported: STANDARD_SCOPES,
    token_endpoint_auth_methods_supported: ['none', ...BASIC_AND_POST, 'private_key_jwt'],
  },
  givesRefreshToken: asksOffline,
  sub: '290417365528170497',
  groups: ['portico-admins', 'engineering'],
  describe: (roles) => ({
    token: { aud: [ZITADEL_CLIENT, '290417365528039425'], azp: ZITADEL_CLIENT, amr: ['pwd'] },
    userinfo: {
      ...PROFILE,
      email_verified: true,
      preferred_username: 'pat@acme.zitadel.cloud',
      'urn:zitadel:iam:org:project:roles': Object.fromEntries(
        roles.map((role) => [role, { '290417365527973889': 'acme.zitadel.cloud' }]),
      ),
    },
  }),
  scope: 'openid profile email offline_access',
  isTrusted: true,
  refusal: [400, { error: 'invalid_request', error_description: 'Errors.OIDCSession.RefreshTokenInvalid' }],
};

const auth0: Shape = {
  discovery: {
    token_endpoint: '/oauth/token',
    jwks_uri: '/.well-known/jwks.json',
    revocation_endpoint: '/oauth/revoke',
    end_session_endpoint: '/oidc/logout',
    scopes_supported: [...STANDARD_SCOPES, 'name', 'nickname', 'email_verified', 'picture'],
    token_endpoint_auth_methods_supported: [...BASIC_AND_POST, 'private_key_jwt'],
  },
  takesBasic: false,
  givesRefreshToken: asksOffline,
  sub: 'auth0|65f1c2d3e4a5b6978a0b1c2d',
  groups: ['portico-admins', 'engineering'],
  describe: (roles) =>
    inBoth(
      { ...PROFILE, nickname: 'pat', email_verified: true, 'https://acme.example/roles': roles },
      { sid: 'x1' },
    ),
  scope: 'openid profile email offline_access',
  isTrusted: true,
  refusal: [403, { error: 'invalid_grant', error_description: 'Unknown or invalid refresh token.' }],
};

/** By the anchor of the provider's section. */
export const SHAPES = { okta, entra, google, keycloak, authentik, zitadel, auth0 };
