import { isMap, isSeq, parseAllDocuments, type YAMLMap } from 'yaml';
import type { EntityDraft } from '../../../schemas/entity.ts';
import type { FixableField } from '../../../schemas/scorecard.ts';
import type { ManifestFormat } from '../../../schemas/vocabulary.ts';
import { fold, keyOf, ownerKey, parseOwner, type Identity } from '../../core/reference.ts';
import { readManifest, type ManifestFile } from '../../formats/read.ts';
import { sameValue } from '../../platform/digest.ts';
import { spliceValue } from './splice.ts';

const ENVELOPE = { description: 'metadata.description', lifecycle: 'spec.lifecycle' };

/** Where each format keeps the fields that it has. */
const PLACES: Record<ManifestFormat, Partial<Record<FixableField, string>>> = {
  portico: { ...ENVELOPE, owner: 'metadata.owner', tier: 'spec.tier' },
  gantry: { ...ENVELOPE, owner: 'metadata.owner' },
  backstage: { ...ENVELOPE, owner: 'spec.owner' },
  forgeportal: { ...ENVELOPE, owner: 'spec.owner' },
  shoehorn: { description: 'description', owner: 'owner', lifecycle: 'lifecycle', tier: 'service.tier' },
  scalr: { description: 'description' },
};
const NAME_PLACES = [['metadata', 'name'], ['service', 'id'], ['slug']];

export interface FieldEdit {
  path: string;
  entity: Identity;
  field: FixableField;
  value: string;
}

/** The parts of a file that describe something of this name. */
function mappingsNamed(text: string, name: string): YAMLMap[] {
  return parseAllDocuments(text)
    .flatMap(({ contents }): unknown[] => {
      const list = isMap(contents) ? contents.get('services') : contents;
      return isSeq(list) ? list.items : [contents];
    })
    .filter((node) => isMap(node))
    .filter((map) => NAME_PLACES.some((place) => fold(String(map.getIn(place))) === fold(name)));
}

function spelling(format: ManifestFormat, { field, value }: FieldEdit): unknown {
  if (format !== 'shoehorn' || field !== 'owner') return value;
  const { kind, name } = parseOwner(value);
  return [{ type: kind === 'user' ? 'user' : 'team', id: name }];
}

function says(draft: EntityDraft, { field, value }: FieldEdit): boolean {
  return field === 'owner' ? ownerKey(draft.owner_ref ?? '') === ownerKey(value) : draft[field] === value;
}

/** The manifest with one field of one entity set. Undefined unless reading it back shows just that change. */
export async function editManifest(text: string, edit: FieldEdit): Promise<string | undefined> {
  const { path, entity, field } = edit;
  const split = ({ entities, diagnostics }: ManifestFile) => {
    const drafts = entities.map(({ draft }) => draft);
    const own = drafts.find((draft) => keyOf(draft) === keyOf(entity));
    const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
    return { own, others: drafts.filter((draft) => draft !== own), errors };
  };
  const before = split(await readManifest(text, { path, expected: true }));
  const format = before.own?.origin?.format ?? 'portico';
  const place = PLACES[format][field]?.split('.');
  if (!before.own || !place) return undefined;
  if (says(before.own, edit)) return text;

  for (const map of mappingsNamed(text, entity.name)) {
    const edited = spliceValue(text, map, place, spelling(format, edit));
    const { own, others, errors } = split(await readManifest(edited, { path, expected: true }));
    if (own && says(own, edit) && errors <= before.errors && sameValue(others, before.others)) return edited;
  }
  return undefined;
}
