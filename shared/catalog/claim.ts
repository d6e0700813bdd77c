import type { EntityDraft, SourceType } from '../../schemas/entity.ts';

/** Where a claim comes from. */
export interface ClaimSource {
  type: SourceType;
  /** `github`, `kubernetes`, `api`, or the id of a plugin. */
  provider: string;
  /** For people: `acme/payments/catalog-info.yaml`, `cluster prod-eu`. */
  label: string;
  /** `owner/name`. */
  repo?: string;
  path?: string;
  line?: number;
  url?: string;
  /** A wider scope whose failure makes this source stale too, such as its GitHub organization. */
  parent_scope?: string;
  /** The workload that names the owner, when that is not the one at `path`. */
  owner_path?: string;
  /** The workload or entity file that names the kind, when that is not the one at `path`. */
  kind_path?: string;
  /** A more exact label for single fields, such as `inferred (Kind=Deployment)` for `type`. */
  field_labels?: Record<string, string>;
}

/** What a source says about one entity. */
export interface OfferedClaim {
  draft: EntityDraft;
  source: ClaimSource;
}

/** A claim as it is stored, with the large values of its `spec` kept apart. */
export interface EntityClaim extends OfferedClaim {
  /** The one writer that maintains this claim: a repository, a cluster, a plugin's provider, or the API. */
  scope: string;
  /** The digest of each `spec` value that is kept apart, by key. */
  large?: Record<string, string>;
  /** What was left out for its size, shown to the owner as problems. */
  omissions?: string[];
  /** Set on edits to an entity that another source brought. They do not keep it in the catalog. */
  overlay?: boolean;
  /** Fields that an edit emptied, which lower sources may not fill. */
  cleared?: string[];
  /** Relation targets that were given by id. Those relations end when the target is deleted. */
  pinned?: string[];
  /** Obsolete: it once marked the listed members as confirmed. It grants nothing, and the doctor reports it. */
  vouched?: boolean;
  created_at: string;
  updated_at: string;
}

export const API_SCOPE = 'api';
export const API_SOURCE: ClaimSource = { type: 'api', provider: 'api', label: 'Portico' };

export const toRepositoryScope = (repositoryId: number): string => `repository:${repositoryId}`;
export const isRepositoryScope = (scope: string): boolean => scope.startsWith('repository:');
