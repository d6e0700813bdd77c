import type { Diagnostic, ManifestValidation } from '../../schemas/manifest-api.ts';
import { formatReference } from '../core/reference.ts';
import { hasNameConflict } from '../formats/name-conflict.ts';
import type { Catalog } from './entity-index.ts';
import type { EntityRecord } from './record.ts';
import type { ClaimProblem, EntityRow } from './rows.ts';

/** A problem for each entity of another kind whose name, by their format's rules, this one may not share. */
export function listNameClashes(catalog: Catalog, row: EntityRow, record?: EntityRecord): ClaimProblem[] {
  if (!row.origin) return [];
  return catalog
    .listByName(row.entity)
    .filter((other) => other.entity.id !== row.entity.id && hasNameConflict(row, other))
    .map(({ entity }) => {
      const { repo, path, line, url } = record?.claims.find(({ draft }) => draft.origin)?.source ?? {};
      return {
        severity: 'error',
        message: `Name conflict: ${row.entity.name} must be unique across types, but is also ${formatReference(entity)}`,
        remedy: 'Rename one of the two. Until then, a reference to the name may find either.',
        ...{ repo, path, line, url },
      };
    });
}

/** Warns of ids that are taken. It is no error, since the upload may be that same entity with a new type. */
export function checkShoehornIds(catalog: Catalog, entities: ManifestValidation['entities']): Diagnostic[] {
  return entities.flatMap(({ format, line, ...identity }) => {
    const holder = catalog
      .listByName(identity)
      .find(({ entity, origin }) => origin?.format === 'shoehorn' && entity.kind !== identity.kind);
    if (format !== 'shoehorn' || !holder) return [];
    return {
      severity: 'warning',
      field: 'service.id',
      message: `service.id must be unique, but the catalog already has ${formatReference(holder.entity)}`,
      line,
      column: 1,
      remedy: 'Choose another id, unless this is that entity with a new type.',
    };
  });
}
