import { isMap, isSeq, parseAllDocuments, type YAMLMap } from 'yaml';
import type { EntityDraft } from '../../../../schemas/entity.ts';
import type { FixableField } from '../../../../schemas/scorecard.ts';
import type { ManifestFormat } from '../../../../schemas/vocabulary.ts';
import {
  foldCase,
  parseOwner,
  toEntityKey,
  toOwnerKey,
  type FullEntityRef,
} from '../../../core/reference.ts';
import { readManifest, type ManifestFile } from '../../../formats/read.ts';
import { isSameValue } from '../../../platform/digest.ts';
import { spliceValue } from './splice.ts';

const ENVELOPE = { description: 'metadata.description', lifecycle: 'spec.lifecycle' };

/** Where each format keeps the fields that it has. */
const FIELD_PATHS: Record<ManifestFormat, Partial<Record<FixableField, string>>> = {
  portico: { ...ENVELOPE, owner: 'metadata.owner', tier: 'spec.tier' },
  gantry: { ...ENVELOPE, owner: 'metadata.owner' },
  backstage: { ...ENVELOPE, owner: 'spec.owner' },
  forgeportal: { ...ENVELOPE, owner: 'spec.owner' },
  shoehorn: { description: 'description', owner: 'owner', lifecycle: 'lifecycle', tier: 'service.tier' },
  scalr: { description: 'description' },
};
const NAME_PATHS = [['metadata', 'name'], ['service', 'id'], ['slug']];

export interface FieldEdit {
  path: string;
  entity: FullEntityRef;
  field: FixableField;
  value: string;
}

/** The parts of a file that describe something of this name. */
function findMappings(text: string, name: string): YAMLMap[] {
  return parseAllDocuments(text)
    .flatMap(({ contents }): unknown[] => {
      const list = isMap(contents) ? contents.get('services') : contents;
      return isSeq(list) ? list.items : [contents];
    })
    .filter((node) => isMap(node))
    .filter((map) => NAME_PATHS.some((place) => foldCase(String(map.getIn(place))) === foldCase(name)));
}

function toFormatValue(format: ManifestFormat, { field, value }: FieldEdit): unknown {
  if (format !== 'shoehorn' || field !== 'owner') return value;
  const { kind, name } = parseOwner(value);
  return [{ type: kind === 'user' ? 'user' : 'team', id: name }];
}

function hasValue(draft: EntityDraft, { field, value }: FieldEdit): boolean {
  return field === 'owner' ? toOwnerKey(draft.owner_ref ?? '') === toOwnerKey(value) : draft[field] === value;
}

/** The manifest with one field of one entity set. Undefined unless reading it back shows just that change. */
export async function editManifest(text: string, edit: FieldEdit): Promise<string | undefined> {
  const { path, entity, field } = edit;
  const split = ({ entities, diagnostics }: ManifestFile) => {
    const drafts = entities.map(({ draft }) => draft);
    const own = drafts.find((draft) => toEntityKey(draft) === toEntityKey(entity));
    const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
    return { own, others: drafts.filter((draft) => draft !== own), errors };
  };
  const before = split(await readManifest(text, { path, expected: true }));
  const format = before.own?.origin?.format ?? 'portico';
  const place = FIELD_PATHS[format][field]?.split('.');
  if (!before.own || !place) return undefined;
  if (hasValue(before.own, edit)) return text;

  for (const map of findMappings(text, entity.name)) {
    const edited = spliceValue(text, map, place, toFormatValue(format, edit));
    const { own, others, errors } = split(await readManifest(edited, { path, expected: true }));
    if (own && hasValue(own, edit) && errors <= before.errors && isSameValue(others, before.others))
      return edited;
  }
  return undefined;
}
