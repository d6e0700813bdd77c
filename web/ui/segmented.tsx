import { clsx } from 'clsx';
import type { SelectOption } from './form.tsx';

interface SegmentedProps<Value extends string> {
  label: string;
  options: readonly SelectOption<Value>[];
  value: Value;
  onChange: (value: Value) => void;
}

/** A switch between a few views of the same thing. */
export function Segmented<Value extends string>({ label, options, value, onChange }: SegmentedProps<Value>) {
  return (
    <div
      role="group"
      aria-label={label}
      className="inline-flex h-8 max-w-full shrink-0 overflow-x-auto rounded-md bg-hover p-0.5"
    >
      {options.map((option) => (
        <button
          key={option.value}
          type="button"
          aria-pressed={option.value === value}
          onClick={() => onChange(option.value)}
          className={clsx(
            'rounded-[5px] px-2.5 font-medium whitespace-nowrap -outline-offset-1',
            option.value === value ? 'bg-surface shadow-xs' : 'text-muted hover:text-ink',
          )}
        >
          {option.label}
        </button>
      ))}
    </div>
  );
}

const WHOSE = [
  { value: 'all', label: 'All' },
  { value: 'mine', label: 'Mine' },
];

interface MineSwitchProps {
  /** What is listed, such as "entities". */
  of: string;
  isMine: boolean;
  onChange: (isMine: boolean) => void;
}

export function MineSwitch({ of, isMine, onChange }: MineSwitchProps) {
  return (
    <Segmented
      label={`Whose ${of}`}
      options={WHOSE}
      value={isMine ? 'mine' : 'all'}
      onChange={(whose) => onChange(whose === 'mine')}
    />
  );
}
