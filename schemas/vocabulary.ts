// The product's enumerations. This file has no imports, so that the SPA can use it too.

export const KIND_GROUPS = {
  dev: ['service', 'library', 'website', 'api', 'component', 'system', 'domain', 'resource'],
  infra: ['pipeline', 'queue', 'database', 'storage', 'cluster', 'network'],
  data: ['dataset', 'data_pipeline', 'ml_model'],
  security: ['secret', 'policy', 'certificate'],
} as const;
export type KindGroup = keyof typeof KIND_GROUPS;

export const KINDS = [
  ...KIND_GROUPS.dev,
  ...KIND_GROUPS.infra,
  ...KIND_GROUPS.data,
  ...KIND_GROUPS.security,
  'group',
  'user',
  'template',
] as const;
export type Kind = (typeof KINDS)[number];

export const LIFECYCLES = [
  'experimental',
  'development',
  'staging',
  'production',
  'deprecated',
  'end_of_life',
] as const;
export type Lifecycle = (typeof LIFECYCLES)[number];

/** Most important first. The two scales rank alike: platinum with critical, and so on. */
export const TIERS = ['platinum', 'critical', 'gold', 'high', 'silver', 'medium', 'bronze', 'low'] as const;
export type Tier = (typeof TIERS)[number];

export const RELATION_TYPES = [
  'dependsOn',
  'ownedBy',
  'partOf',
  'providesApi',
  'consumesApi',
  'dependencyOf',
  'calls',
  'publishesTo',
  'subscribesTo',
  'readsFrom',
  'writesTo',
  'deployedTo',
  'uses',
  'usedBy',
  'owns',
  'collaboratesWith',
  'via',
  'childOf',
  'parentOf',
  'memberOf',
  'hasMember',
  'relatedTo',
] as const;
export type RelationType = (typeof RELATION_TYPES)[number];

export const MANIFEST_FORMATS = [
  'portico',
  'backstage',
  'shoehorn',
  'gantry',
  'forgeportal',
  'scalr',
] as const;
export type ManifestFormat = (typeof MANIFEST_FORMATS)[number];

export const TEAM_TYPES = ['dev', 'infra', 'security', 'data', 'platform', 'other'] as const;

/** Least to most powerful; each role has the permissions of those before it. */
export const ROLES = ['viewer', 'developer', 'platform-engineer', 'admin'] as const;
export type Role = (typeof ROLES)[number];

export const DEFAULT_NAMESPACE = 'default';
