import { X } from 'lucide-react';
import { useState } from 'react';
import type { PickerChoice } from '../../schemas/forge-api.ts';
import type { InputField } from '../../schemas/mold.ts';
import { toText } from '../../shared/forge/template-functions.pure.ts';
import { usePage } from '../app/queries.ts';
import { Combobox } from '../ui/combobox.tsx';
import { FieldNote, Input } from '../ui/form.tsx';
import { useDebounced } from '../ui/use-debounced.ts';

export interface MoldControlProps<Value> {
  label: string;
  field: InputField;
  value: Value;
  onChange: (value: Value) => void;
}

export const getPlaceholder = (field: InputField) =>
  field['ui:options']?.placeholder ?? field['ui:placeholder'];

const SOURCES = ['teams', 'users', 'groups', 'entities', 'repositories'] as const;
export const getCatalogSource = (field: InputField) =>
  SOURCES.find((source) => field['ui:options']?.source === `catalog:${source}`);

export const getChoices = ({ enum: choices = [], enumNames }: InputField): PickerChoice[] =>
  choices.map((choice, index) => ({ value: toText(choice), label: enumNames?.[index] ?? toText(choice) }));

/** Where the catalog has nothing to offer, the value can be typed, so that the form is never a dead end. */
export function CatalogPicker({ label, field, value, onChange }: MoldControlProps<string>) {
  const [text, setText] = useState('');
  const { filters, allowCustom } = field['ui:options'] ?? {};
  const limit = Math.min(filters?.limit || 50, 100);
  const { kind, type, lifecycle } = filters ?? {};
  const q = useDebounced(text);
  const { data, error } = usePage('forge/choices', {
    source: getCatalogSource(field),
    kind,
    type,
    lifecycle,
    limit,
    q,
  });
  const options = (data?.data ?? []).map((choice) => ({
    ...choice,
    hint: choice.label.toLowerCase() === choice.value.toLowerCase() ? undefined : choice.value,
  }));
  return (
    <>
      <Combobox
        label={label}
        options={options}
        value={value}
        onChange={onChange}
        onSearch={setText}
        allowCustom={allowCustom ?? options.length === 0}
        placeholder={getPlaceholder(field)}
      />
      <FieldNote error={error ? `The choices could not be loaded. ${error.message}` : undefined} />
    </>
  );
}

function ItemInput({ field, onChange }: MoldControlProps<string>) {
  const [text, setText] = useState('');
  const add = () => {
    if (text.trim()) onChange(text.trim());
    setText('');
  };
  return (
    <Input
      value={text}
      onChange={setText}
      onBlur={add}
      placeholder={getPlaceholder(field) ?? 'Type an item and press Enter'}
      onKeyDown={(event) => {
        if (event.key !== 'Enter') return;
        event.preventDefault();
        add();
      }}
    />
  );
}

export function ListControl({ label, field, value, onChange }: MoldControlProps<unknown[]>) {
  const { items = {} } = field;
  function add(text: string) {
    const isNumeric = (items.type === 'integer' || items.type === 'number') && !isNaN(Number(text));
    const item = items.enum?.find((choice) => toText(choice) === text) ?? (isNumeric ? Number(text) : text);
    if (!value.includes(item)) onChange([...value, item]);
  }
  const adder = { label, field, value: '', onChange: add };
  return (
    <>
      {getCatalogSource(field) ? (
        <CatalogPicker {...adder} />
      ) : items.enum ? (
        <Combobox
          label={label}
          options={getChoices(items)}
          value=""
          onChange={add}
          placeholder={getPlaceholder(field)}
        />
      ) : (
        <ItemInput {...adder} />
      )}
      <ul aria-label={`Chosen for ${label}`} className="mt-2 flex flex-wrap gap-1.5 empty:hidden">
        {value.map((item, index) => (
          <li key={index} className="flex max-w-full items-center rounded bg-hover pl-2 text-xs font-medium">
            <span className="truncate">{toText(item)}</span>
            <button
              type="button"
              aria-label={`Remove ${toText(item)}`}
              onClick={() => onChange(value.toSpliced(index, 1))}
              className="grid size-6 shrink-0 place-items-center rounded text-faint hover:text-ink"
            >
              <X className="size-3" />
            </button>
          </li>
        ))}
      </ul>
    </>
  );
}
