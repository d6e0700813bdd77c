import { useState } from 'react';
import type { ListedEntity } from '../../schemas/catalog-api.ts';
import { formatReference } from '../../shared/core/reference.ts';
import { usePage } from '../app/queries.ts';
import { Combobox, type ComboboxProps } from './combobox.tsx';
import { getDisplayName } from './entity.tsx';
import { humanize } from './format.ts';
import { useDebounced } from './use-debounced.ts';

interface EntityPickerProps extends Omit<ComboboxProps, 'options' | 'onSearch'> {
  kinds?: ListedEntity['kind'][];
  /** By default, the value is `kind:namespace/name`. */
  toValue?: (entity: ListedEntity) => string;
}

const shortenReference = (reference: string) => reference.replace(/^\w+:(default\/)?/, '');

export function EntityPicker({ kinds, toValue = formatReference, ...props }: EntityPickerProps) {
  // Nothing is fetched until the list is opened.
  const [text, setText] = useState<string>();
  const q = useDebounced(text, 120);
  const found = usePage('catalog/entities', { q, kind: kinds, limit: 30 }, { enabled: q !== undefined });
  const options = (found.data?.data ?? []).map((entity) => ({
    value: toValue(entity),
    label: getDisplayName(entity),
    hint: humanize(entity.kind),
  }));
  return <Combobox {...props} options={options} getLabel={shortenReference} onSearch={setText} />;
}
