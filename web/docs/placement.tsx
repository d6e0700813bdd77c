import type { DocPage, NavigationItem } from '../../schemas/docs.ts';
import { parseReference } from '../../shared/core/reference.ts';
import { getFieldError } from '../app/api.ts';
import { useData } from '../app/queries.ts';
import { EntityPicker } from '../ui/entity-picker.tsx';
import { Field, Input, Select } from '../ui/form.tsx';

/** Where a page goes, as the form holds it. An empty text means none. */
export interface DocPlacement {
  /** `kind:namespace/name`. */
  entity: string;
  owner: string;
  parent: string;
  order: string;
}

export function toEntityApiPath(reference: string) {
  const { kind = '', namespace, name } = parseReference(reference);
  return `catalog/entities/by-name/${encodeURIComponent(kind)}/${encodeURIComponent(namespace)}/${encodeURIComponent(name)}` as const;
}

/** The pages written in the portal, less `own` and those below it. */
function listParentOptions(navigation: NavigationItem[], own: string | undefined) {
  let ownDepth = Infinity;
  return navigation.flatMap(({ id, title, depth, source }) => {
    if (depth <= ownDepth) ownDepth = id === own ? depth : Infinity;
    return id && source === 'portal' && depth < ownDepth
      ? [{ value: id, label: '\u2003'.repeat(depth) + title }]
      : [];
  });
}

interface PlacementProps {
  value: DocPlacement;
  onChange: (value: DocPlacement) => void;
  /** The page being edited, or the parent of a new one. */
  near: DocPage | undefined;
  ownId: string | undefined;
  error: Error | null;
}

export function PlacementFields({ value, onChange, near, ownId, error }: PlacementProps) {
  const detail = useData(toEntityApiPath(value.entity), undefined, { enabled: value.entity !== '' });
  const tree = useData('docs/tree', { entity_id: detail.data?.entity.id }, { enabled: !!detail.data });
  const neighbours = value.entity ? tree.data?.navigation : near?.entity ? [] : near?.navigation;
  const parents = listParentOptions(neighbours ?? [], ownId);
  return (
    <div className="grid gap-4 sm:grid-cols-2 xl:grid-cols-4">
      <Field label="Entity" hint="Its owners can edit the page." error={getFieldError(error, 'entity_id')}>
        <EntityPicker
          label="Entity"
          value={value.entity}
          onChange={(chosen) => onChange({ ...value, entity: chosen, parent: '' })}
        />
      </Field>
      {!value.entity && !value.parent && (
        <Field
          label="Owning team"
          hint="With none, the page is its author's."
          error={getFieldError(error, 'owner_ref')}
        >
          <EntityPicker
            label="Owning team"
            kinds={['group']}
            toValue={({ name }) => name}
            allowCustom
            value={value.owner}
            onChange={(owner) => onChange({ ...value, owner })}
          />
        </Field>
      )}
      {parents.length > 0 && (
        <Field label="Parent page" error={getFieldError(error, 'parent_id')}>
          <Select
            options={parents}
            placeholder="None"
            value={value.parent}
            onChange={(parent) => onChange({ ...value, parent })}
          />
        </Field>
      )}
      {(value.entity || value.parent) && (
        <Field label="Order" hint="Among its siblings, lowest first." error={getFieldError(error, 'order')}>
          <Input
            type="number"
            step={1}
            placeholder="Last"
            value={value.order}
            onChange={(order) => onChange({ ...value, order })}
          />
        </Field>
      )}
    </div>
  );
}
