import type { DeclaredRelation } from '../../../../schemas/entity.ts';
import type { RelationType } from '../../../../schemas/vocabulary.ts';
import { toRelation } from '../../draft.ts';

const DEFAULT_KINDS: Partial<Record<RelationType, string>> = {
  providesApi: 'api',
  consumesApi: 'api',
  ownedBy: 'group',
  childOf: 'group',
  parentOf: 'group',
  memberOf: 'group',
  hasMember: 'user',
};

/** The relation that an entity in `namespace` means by `written`. */
export const toPorticoRelation = (type: RelationType, written: string, namespace: string): DeclaredRelation =>
  toRelation(type, written, { kind: DEFAULT_KINDS[type], namespace });
