import { useState } from 'react';
import type { InputField } from '../../schemas/mold.ts';
import { isReadOnly } from '../../shared/forge/inputs.pure.ts';
import { toText } from '../../shared/forge/template-functions.pure.ts';
import { Checkbox, Field, FieldNote, Input, Select, Textarea } from '../ui/form.tsx';
import { humanize } from '../ui/format.ts';
import {
  CatalogPicker,
  getCatalogSource,
  getChoices,
  getPlaceholder,
  ListControl,
  type MoldControlProps,
} from './pickers.tsx';
import { formatValue } from './values.tsx';

function parseJsonOrText(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** For objects and lists of objects. Invalid JSON is kept as text, which validation then rejects. */
function JsonControl({ field, value, onChange }: MoldControlProps<unknown>) {
  const [text, setText] = useState(() =>
    typeof value === 'object' ? JSON.stringify(value, null, 2) : toText(value),
  );
  const change = (next: string) => {
    setText(next);
    onChange(parseJsonOrText(next));
  };
  return (
    <Textarea
      className="font-mono text-xs"
      rows={5}
      placeholder={getPlaceholder(field) ?? 'JSON'}
      value={text}
      onChange={change}
    />
  );
}

function Control(props: MoldControlProps<unknown>) {
  const { field, value, onChange } = props;
  const common = { placeholder: getPlaceholder(field), value: toText(value) };
  if (isReadOnly(field)) return <Input disabled value={formatValue(value)} />;
  if (field.type === 'object' || field.items?.type === 'object') return <JsonControl {...props} />;
  if (field.type === 'array') return <ListControl {...props} value={Array.isArray(value) ? value : []} />;
  if (getCatalogSource(field)) return <CatalogPicker {...props} value={common.value} />;
  if (field.enum) {
    return (
      <Select
        options={getChoices(field)}
        value={common.value}
        placeholder={field.default === undefined ? (common.placeholder ?? 'Choose…') : undefined}
        onChange={(text) => onChange(field.enum?.find((choice) => toText(choice) === text) ?? '')}
      />
    );
  }
  if (field.type === 'integer' || field.type === 'number') {
    // Pass a number: as a string, the 0 of a half-typed 0.05 would overwrite what is being typed.
    const number = typeof value === 'number' ? value : '';
    const limits = { min: field.minimum, max: field.maximum, step: field.type === 'integer' ? 1 : 'any' };
    return (
      <Input
        type="number"
        {...common}
        {...limits}
        value={number}
        onChange={(text) => onChange(text === '' ? '' : Number(text))}
      />
    );
  }
  if (field['ui:widget'] === 'textarea')
    return <Textarea {...common} rows={field['ui:options']?.rows ?? 3} onChange={onChange} />;
  return <Input {...common} autoComplete="off" onChange={onChange} />;
}

interface InputControlProps {
  name: string;
  field: InputField;
  required: boolean;
  value: unknown;
  /** Follows the label, as in "is required". */
  problem: string | undefined;
  onChange: (value: unknown) => void;
}

export function InputControl({ name, field, required, value, problem, onChange }: InputControlProps) {
  const label = field.title ?? humanize(name);
  const hint = [field.description, field['ui:options']?.helpText].filter(Boolean).join(' — ') || undefined;
  const error = problem && `${label} ${problem}`;
  if (field.type === 'boolean') {
    return (
      <div>
        <Checkbox
          label={label}
          hint={hint}
          checked={value === true}
          disabled={isReadOnly(field)}
          onChange={onChange}
        />
        <FieldNote error={error} />
      </div>
    );
  }
  return (
    <Field label={label} hint={hint} error={error} required={required && !isReadOnly(field)}>
      <Control label={label} field={field} value={value} onChange={onChange} />
    </Field>
  );
}
