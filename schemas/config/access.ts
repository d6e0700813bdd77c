import { Type, type Static } from '@sinclair/typebox';
import { TenantId } from '../access.ts';
import { Enum, HttpUrl, MapOf, SecretRef, Strict } from '../common.ts';
import { ROLES } from '../vocabulary.ts';

const Domain = Type.String({
  pattern: '^[A-Za-z0-9-]+(\\.[A-Za-z0-9-]+)*$',
  patternErrorMessage: 'must be a domain such as example.com, with no @ or *',
});

const Scalar = Type.Unsafe<string | number | boolean>({ type: ['string', 'number', 'boolean'] });

export const AuthSettings = Strict({
  issuer: { ...HttpUrl, description: 'The OpenID provider, exactly as the `iss` claim gives it.' },
  client_id: Type.String({ minLength: 1 }),
  client_secret: { ...SecretRef, default: { key: 'oidc_client_secret' } },
  client_auth_method: Type.Optional(
    Enum(['client_secret_basic', 'client_secret_post'], {
      description: 'By default the first, if the provider has it.',
    }),
  ),
  scopes: Type.Optional(
    Type.Array(Type.String({ pattern: '^\\S+$' }), {
      description:
        'By default openid, profile and email, with groups and offline_access if the provider has them. Keycloak is not asked for offline_access.',
    }),
  ),
  authorization_params: MapOf(Scalar, {
    default: {},
    description: "Added to the address of the provider's sign-in page, such as Google's access_type.",
  }),
  auto_redirect: Type.Boolean({
    default: false,
    description: 'Send a visitor straight to the provider, with no welcome page.',
  }),
  groups_claim: Type.String({
    minLength: 1,
    default: 'groups',
    description: 'Holds a list of groups, one group, or an object whose keys are groups.',
  }),
  email_claim: Type.String({
    minLength: 1,
    default: 'email',
    description: "Holds a person's address. One from another claim is trusted only by its domain.",
  }),
  trusted_email_domains: Type.Array(Domain, {
    default: [],
    description: 'An address in one of these is trusted when the provider does not say if it is verified.',
  }),
  require_verified_email: Type.Boolean({
    default: false,
    description: 'Refuse people whose address is not trusted.',
  }),
  allowed_domains: Type.Array(Domain, {
    default: [],
    description: 'If any is given, refuse people who have no trusted address in one of them.',
  }),
  required_claims: MapOf(Type.Union([Scalar, Type.Array(Scalar, { minItems: 1 })]), {
    default: {},
    description: 'Refuse people unless each of these claims has the value, or one of the list.',
  }),
  admin_groups: Type.Array(Type.String(), {
    default: [],
    description: 'Members are always admins of their own organization.',
  }),
  role_mappings: MapOf(Enum(ROLES), {
    default: {},
    description: 'A role for each group, beside the mappings that admins make in the portal.',
  }),
  default_role: Type.Optional(
    Enum(ROLES, { description: 'For people whom no mapping covers, who are else refused.' }),
  ),
  tenant_claim: Type.Optional(
    Type.String({
      minLength: 1,
      description: "Names a person's organization, such as okta_org. Then required.",
    }),
  ),
  tenant_ids: MapOf(TenantId, {
    default: {},
    description: 'The tenant for a value of the tenant claim, where it is not the value itself.',
  }),
  idle_minutes: Type.Integer({
    minimum: 5,
    maximum: 43_200,
    default: 60,
    description: 'An unused login ends.',
  }),
  max_login_hours: Type.Integer({ minimum: 1, maximum: 720, default: 24, description: 'Any login ends.' }),
  refresh_minutes: Type.Integer({
    minimum: 2,
    default: 15,
    description: 'How often a login is checked with the provider, if that gave a refresh token.',
  }),
});
export type AuthSettings = Static<typeof AuthSettings>;

const perMinute = (fallback: number, description: string) =>
  Type.Integer({ minimum: 1, default: fallback, description });

const optionalLimit = (description: string) => Type.Optional(Type.Integer({ minimum: 1, description }));

export const RateLimitSettings = Strict(
  {
    enabled: Type.Boolean({ default: true }),
    read_per_minute: perMinute(12_000, 'For one person or key, on each instance.'),
    write_per_minute: perMinute(12_000, 'For one person or key, on each instance.'),
    costly_per_minute: perMinute(600, 'For one person or key, over all instances.'),
    sign_in_per_minute: perMinute(1200, 'For one address, over all instances. A sign-in takes two requests.'),
    sign_in_total_per_minute: optionalLimit(
      'For all addresses together, on each instance. By default 2400, or twice sign_in_per_minute if that is more.',
    ),
    routes: MapOf(
      Strict(
        { per_minute: optionalLimit('For one caller.'), per_hour: optionalLimit('For one caller.') },
        { minProperties: 1 },
      ),
      {
        default: {},
        propertyNames: {
          pattern: '^(GET|POST|PUT|PATCH|DELETE|ALL) /api/\\S+$',
          patternErrorMessage: 'must be a method and a path, such as GET /api/v1/lookup/github',
        },
        description: 'Further limits for single routes, by method and path.',
      },
    ),
  },
  { default: {} },
);
export type RateLimitSettings = Static<typeof RateLimitSettings>;
