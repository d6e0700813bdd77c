import { BACKSTAGE_SCHEMAS, type BackstageKind } from '../../../../schemas/manifests/backstage.ts';
import type { Kind, RelationType } from '../../../../schemas/vocabulary.ts';
import { parseReference } from '../../../core/reference.ts';
import { toOwnerRef } from '../../draft.ts';

export interface RelationField {
  key: string;
  type: RelationType;
  /** The kind of a target that does not name one. */
  kind?: string;
  single?: boolean;
}

const RELATION_FIELDS: RelationField[] = [
  { key: 'system', type: 'partOf', kind: 'system', single: true },
  { key: 'domain', type: 'partOf', kind: 'domain', single: true },
  { key: 'subcomponentOf', type: 'partOf', kind: 'component', single: true },
  { key: 'subdomainOf', type: 'partOf', kind: 'domain', single: true },
  { key: 'providesApis', type: 'providesApi', kind: 'api' },
  { key: 'consumesApis', type: 'consumesApi', kind: 'api' },
  { key: 'dependsOn', type: 'dependsOn' },
  { key: 'dependencyOf', type: 'dependencyOf' },
  { key: 'parent', type: 'childOf', kind: 'group', single: true },
  { key: 'children', type: 'parentOf', kind: 'group' },
  { key: 'members', type: 'hasMember', kind: 'user' },
  { key: 'memberOf', type: 'memberOf', kind: 'group' },
];

/** The fields of `spec` that are relations for this kind. On another kind the same key is plain data. */
export const listRelationFields = (kind: BackstageKind): RelationField[] =>
  RELATION_FIELDS.filter(({ key }) => key in BACKSTAGE_SCHEMAS[kind].properties.spec.properties);

const COMPONENT_TYPES = ['service', 'website', 'library'] as const;

export function toCatalogKind(kind: Exclude<BackstageKind, 'Location'>, type: string | undefined): Kind {
  if (kind !== 'Component') return kind.toLowerCase() as Kind;
  return COMPONENT_TYPES.find((each) => each === type?.toLowerCase()) ?? 'component';
}

export function parseBackstageOwner(written: string, namespace: string): string {
  const { kind = 'group', ...rest } = parseReference(written, { namespace });
  return toOwnerRef(written, { kind: kind === 'team' ? 'group' : kind, ...rest });
}

/** Addresses that are safe to hand on to Backstage's clients, though the portal shows only web links. */
export const SAFE_ADDRESS = /^(https?:|mailto:|tel:|slack:|[^:]*$|[./#])/i;
