import type { Permission } from '../schemas/permissions.ts';
import type { Kind, Lifecycle, RelationType, Role, Tier } from '../schemas/vocabulary.ts';

export type { Kind, Lifecycle, Permission, RelationType, Role, Tier };

/** What a manifest's `engineVersion` is held against. It does not follow Portico's own version. */
export const SDK_VERSION = '1.0.0';

/** A plugin's settings, by the names in its manifest. */
export type PluginConfig = Record<string, string | number | boolean | undefined>;

export interface EntityLink {
  title: string;
  url: string;
}

export interface Entity {
  id: string;
  kind: Kind;
  namespace: string;
  name: string;
  title: string | null;
  description: string | null;
  type: string | null;
  tier: Tier | null;
  owner_ref: string | null;
  lifecycle: Lifecycle | null;
  tags: string[];
  labels: Record<string, string>;
  annotations: Record<string, string>;
  links: EntityLink[];
  spec: Record<string, unknown>;
}

/** The person or API key that is asking. */
export interface Caller {
  id: string;
  name: string;
  /** For showing. People may be able to choose it, so base no right on it. */
  email: string | null;
  /** The address, if it is known to be theirs. */
  trustedEmail?: string | null;
  role: Role;
  permissions: readonly Permission[];
  groups: readonly string[];
}
