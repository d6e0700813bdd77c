import { Type } from '@sinclair/typebox';
import { Enum, Strict } from '../common.ts';
import { LinkUrl, Matching, Open, OptionalText, Suggested, Text, TextList, TextMap } from './parts.ts';

export const SHOEHORN_TYPES = [
  'service',
  'api',
  'frontend',
  'database',
  'library',
  'team',
  'system',
  'resource',
  'domain',
  'extras',
  'catalog-source',
  'component',
  'platform',
] as const;
const SHOEHORN_TIERS = ['platinum', 'gold', 'silver', 'bronze', 'critical', 'high', 'medium', 'low'] as const;
const SHOEHORN_LIFECYCLES = ['production', 'staging', 'development', 'deprecated', 'experimental'] as const;
export const SHOEHORN_OWNER_TYPES = [
  'team',
  'user',
  'productOwner',
  'designer',
  'stakeholder',
  'support',
  'manager',
] as const;
export const SHOEHORN_RELATIONS = [
  'depends_on',
  'calls',
  'consumes_api',
  'provides_api',
  'publishes_to',
  'subscribes_to',
  'reads_from',
  'writes_to',
  'deployed_to',
  'part_of',
  'uses',
  'used_by',
  'owns',
  'collaborates_with',
  'via',
] as const;
export const SHOEHORN_TARGET_TYPES = [
  'service',
  'database',
  'topic',
  'team',
  'channel',
  'link',
  'oncall',
  'system',
  'resource',
] as const;
export const SHOEHORN_ICONS = [
  'GitHub',
  'GitLab',
  'Grafana',
  'Jenkins',
  'Link',
  'Wiki',
  'Slack',
  'Dashboard',
  'Globe',
  'Book',
  'API',
  'Docs',
] as const;

const KEBAB_CASE = '^[a-z0-9]+(-[a-z0-9]+)*$';

const Service = Strict({
  id: Matching(KEBAB_CASE, `must match pattern ${KEBAB_CASE}`, {
    description: 'The name of the entity, unique across all types.',
    'x-remedy': 'Give an id of lowercase letters and digits joined by hyphens, such as payment-api.',
  }),
  name: Text({ description: 'The title that people see.' }),
  type: Enum(SHOEHORN_TYPES),
  tier: Type.Optional(Enum(SHOEHORN_TIERS)),
  description: OptionalText(),
  members: Type.Optional(Type.Array(Type.Unknown())),
});

const Graphql = Open({
  endpoint: Type.Optional(Matching('^(https?://\\S+|\\.{0,2}/\\S*)$', 'must be a valid URL or path')),
});

const Interfaces = Open({
  http: Type.Optional(
    Open({
      baseUrl: Type.Optional(LinkUrl),
      openapi: Type.Optional(Text({ description: 'A file in the repository, or a URL.' })),
      version: OptionalText(),
      auth: Type.Optional(Open({ type: OptionalText() })),
      rateLimits: Type.Optional(Open({ requestsPerMinute: Type.Optional(Type.Number()) })),
      graphql: Type.Optional({ ...Graphql, type: ['object', 'string', 'boolean'] }),
    }),
  ),
  grpc: Type.Optional(Open({ package: Type.Optional(Text()), proto: OptionalText(), services: TextList() })),
  graphql: Type.Optional(Graphql),
});

const Runbook = Open({
  title: OptionalText(),
  path: OptionalText(),
  severity: Type.Optional(Enum(['critical', 'high', 'medium', 'low'])),
});

const License = Open({
  title: OptionalText(),
  vendor: OptionalText(),
  purchased: OptionalText(),
  expires: OptionalText(),
  seats: Type.Optional(Type.Integer({ minimum: 1 })),
  cost: OptionalText(),
  contract: OptionalText(),
  notes: OptionalText(),
});

const FileReference = Type.Optional(Open({ path: OptionalText() }));

const Relation = Strict({
  type: Enum(SHOEHORN_RELATIONS),
  target: Matching('^[^:/\\s]+:\\s*\\S', 'must match format <type>:<identifier>', {
    'x-remedy': 'Write the type before the id, as in service:payment-api.',
  }),
  via: OptionalText(),
  notes: OptionalText(),
});

export const ShoehornManifest = Strict({
  $schema: OptionalText(),
  schemaVersion: Type.Literal(1, { 'x-remedy': 'Write schemaVersion: 1, without quotes.' }),
  service: Service,
  description: OptionalText(),
  owner: Type.Optional(
    Type.Array(Strict({ type: Enum(SHOEHORN_OWNER_TYPES), id: Text() }), {
      description: 'At least one, unless the type is catalog-source.',
      'x-remedy': 'Write a list, such as owner: [{type: team, id: payments}].',
    }),
  ),
  lifecycle: Type.Optional(Enum(SHOEHORN_LIFECYCLES)),
  tags: TextList(),
  annotations: TextMap,
  links: Type.Optional(
    Type.Array(Strict({ name: Text(), url: LinkUrl, icon: Type.Optional(Suggested(SHOEHORN_ICONS)) })),
  ),
  relations: Type.Optional(Type.Array(Relation)),
  interfaces: Type.Optional(Interfaces),
  integrations: Type.Optional(
    Open({
      changelog: FileReference,
      runbooks: Type.Optional(Type.Array(Runbook)),
      licenses: Type.Optional(Type.Array(License)),
    }),
  ),
  extras: Type.Optional(
    Type.Array(Open({ type: OptionalText(), target: OptionalText(), notes: OptionalText() })),
  ),
  docs: Type.Optional(Open({ readme: FileReference })),
});

export const ShoehornFile = Type.Union([
  ShoehornManifest,
  Type.Object({ services: Type.Array(ShoehornManifest) }),
  Type.Object({
    schemaVersion: ShoehornManifest.properties.schemaVersion,
    services: Type.Array(Type.Omit(ShoehornManifest, ['schemaVersion'])),
  }),
]);
