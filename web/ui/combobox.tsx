import { clsx } from 'clsx';
import { Command } from 'cmdk';
import { Check, ChevronDown } from 'lucide-react';
import { Popover } from 'radix-ui';
import { useState, type ReactElement } from 'react';
import { getButtonClass } from './button.tsx';
import { useFieldControl, type SelectOption } from './form.tsx';
import { formatCount } from './format.ts';

/** More are reached by typing, which keeps a list of thousands quick. */
const SHOWN_OPTIONS = 100;

interface ListProps {
  label: string;
  options: SelectOption[];
  selected: string[];
  multiple?: boolean;
  onPick: (value: string) => void;
  /** The caller searches; without it, the options are filtered here. */
  onSearch?: (text: string) => void;
  /** Offers the typed text as a value. */
  allowCustom?: boolean;
}

function Tick({ isOn, boxed }: { isOn: boolean; boxed?: boolean }) {
  const box = isOn ? 'bg-primary text-white' : 'border border-line-strong';
  return (
    <span className={clsx('grid size-4 shrink-0 place-items-center rounded', boxed ? box : 'text-accent')}>
      {isOn && <Check className="size-3 stroke-3" />}
    </span>
  );
}

function OptionList({ label, options, selected, multiple, onPick, onSearch, allowCustom }: ListProps) {
  const [text, setText] = useState('');
  const typed = text.trim();
  const isMatch = (option: SelectOption) =>
    `${option.label} ${option.value}`.toLowerCase().includes(typed.toLowerCase());
  const matches = onSearch ? options : options.filter(isMatch);
  const shown = matches.slice(0, SHOWN_OPTIONS);
  if (allowCustom && typed && !shown.some(({ value }) => value === typed)) {
    shown.push({ value: typed, label: `Use “${typed}”` });
  }
  return (
    <Command label={`Search ${label}`} shouldFilter={false} loop>
      <Command.Input
        value={text}
        onValueChange={(next) => {
          setText(next);
          onSearch?.(next.trim());
        }}
        placeholder="Search…"
        className="h-9 w-full border-b px-3 outline-none placeholder:text-faint"
      />
      <Command.List className="max-h-64 overflow-y-auto p-1">
        {shown.map(({ value, label, hint }) => (
          <Command.Item key={value} value={value} onSelect={() => onPick(value)} className="option">
            <Tick isOn={selected.includes(value)} boxed={multiple} />
            <span className="flex-1 truncate">{label}</span>
            {selected.includes(value) && <span className="sr-only">(chosen)</span>}
            {hint && <span className="max-w-1/2 truncate text-xs text-faint tabular-nums">{hint}</span>}
          </Command.Item>
        ))}
        {shown.length === 0 && (
          <Command.Item disabled className="px-2 py-1.5 text-faint">
            No matches
          </Command.Item>
        )}
      </Command.List>
      {matches.length > SHOWN_OPTIONS && (
        <p className="border-t px-3 py-1.5 text-xs text-faint">
          Type to find {formatCount(matches.length - SHOWN_OPTIONS)} more
        </p>
      )}
    </Command>
  );
}

function Picker({ trigger, onPick, ...list }: ListProps & { trigger: ReactElement }) {
  const [open, setOpen] = useState(false);
  const toggle = (next: boolean) => {
    setOpen(next);
    if (next) list.onSearch?.('');
  };
  const pick = (value: string) => {
    onPick(value);
    if (!list.multiple) setOpen(false);
  };
  return (
    <Popover.Root open={open} onOpenChange={toggle}>
      <Popover.Trigger asChild>{trigger}</Popover.Trigger>
      <Popover.Portal>
        <Popover.Content
          aria-label={list.label}
          // Inside a dialog, its scroll lock would otherwise hold the list still.
          onWheel={(event) => event.stopPropagation()}
          onTouchMove={(event) => event.stopPropagation()}
          align="start"
          sideOffset={4}
          collisionPadding={8}
          className="popover w-(--radix-popover-trigger-width) min-w-64"
        >
          <OptionList {...list} onPick={pick} />
        </Popover.Content>
      </Popover.Portal>
    </Popover.Root>
  );
}

export interface ComboboxProps extends Pick<ListProps, 'label' | 'options' | 'onSearch' | 'allowCustom'> {
  value: string;
  onChange: (value: string) => void;
  /** How to show a value that is not among the options. */
  getLabel?: (value: string) => string;
  placeholder?: string;
  disabled?: boolean;
}

/** One value from a searchable list. Picking the chosen one again clears it. */
export function Combobox({
  value,
  onChange,
  getLabel = String,
  placeholder = 'Choose…',
  disabled,
  ...list
}: ComboboxProps) {
  const field = useFieldControl();
  const chosen = list.options.find((option) => option.value === value);
  const options = value && !chosen ? [...list.options, { value, label: getLabel(value) }] : list.options;
  return (
    <Picker
      {...list}
      options={options}
      selected={[value]}
      onPick={(picked) => onChange(picked === value ? '' : picked)}
      trigger={
        <button
          {...field}
          type="button"
          role="combobox"
          aria-label={field.id ? undefined : list.label}
          disabled={disabled}
          className="control flex items-center gap-2 text-left"
        >
          <span className={clsx('flex-1 truncate', !value && 'text-faint')}>
            {chosen?.label ?? (value ? getLabel(value) : placeholder)}
          </span>
          <ChevronDown className="size-3.5 text-faint" />
        </button>
      }
    />
  );
}

interface FilterMenuProps extends Pick<ListProps, 'label' | 'options'> {
  values: string[];
  onChange: (values: string[]) => void;
}

/** A toolbar filter that takes several values. */
export function FilterMenu({ label, options, values, onChange }: FilterMenuProps) {
  const unlisted = values.filter((value) => !options.some((option) => option.value === value));
  const all = [...unlisted.map((value) => ({ value, label: value })), ...options];
  const summary = values.length > 1 ? values.length : all.find(({ value }) => value === values[0])?.label;
  return (
    <Picker
      label={label}
      options={all}
      selected={values}
      multiple
      onPick={(value) =>
        onChange(values.includes(value) ? values.filter((each) => each !== value) : [...values, value])
      }
      trigger={
        <button
          type="button"
          className={clsx(getButtonClass('ghost'), 'border', summary && 'border-accent/40 bg-accent-soft')}
        >
          {label} {summary && <span className="max-w-32 truncate text-accent">{summary}</span>}
          <ChevronDown className="-mr-1 size-3.5 text-faint" />
        </button>
      }
    />
  );
}
