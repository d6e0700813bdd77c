import { clsx } from 'clsx';
import { ChevronDown } from 'lucide-react';
import { createContext, use, useId, type ComponentProps, type ReactNode } from 'react';

interface ControlAttributes {
  id?: string;
  'aria-describedby'?: string;
  'aria-invalid'?: boolean;
}
const FieldContext = createContext<ControlAttributes>({});

/** Ties a control to the label, hint and error of the `Field` around it. */
export const useFieldControl = () => use(FieldContext);

interface FieldProps {
  label: string;
  hint?: ReactNode;
  error?: string;
  required?: boolean;
  className?: string;
  children: ReactNode;
}

export function FieldNote({ id, hint, error }: Pick<FieldProps, 'hint' | 'error'> & { id?: string }) {
  if (!error && !hint) return null;
  return (
    <p id={id} className={clsx('mt-1.5 text-xs wrap-anywhere', error ? 'text-danger' : 'text-faint')}>
      {error ?? hint}
    </p>
  );
}

export function Field({ label, hint, error, required, className, children }: FieldProps) {
  const id = useId();
  const note = error ?? hint;
  return (
    <div className={clsx('min-w-0', className)}>
      <div className="mb-1.5 flex items-baseline gap-2">
        <label htmlFor={id} className="font-medium">
          {label}
        </label>
        {required && <span className="text-xs text-faint">Required</span>}
      </div>
      <FieldContext
        value={{ id, 'aria-describedby': note ? `${id}-note` : undefined, 'aria-invalid': !!error }}
      >
        {children}
      </FieldContext>
      <FieldNote id={`${id}-note`} hint={hint} error={error} />
    </div>
  );
}

export function Form({
  onSubmit,
  className,
  ...props
}: Omit<ComponentProps<'form'>, 'onSubmit'> & { onSubmit: () => void }) {
  return (
    <form
      {...props}
      className={clsx('space-y-4', className)}
      onSubmit={(event) => {
        event.preventDefault();
        onSubmit();
      }}
    />
  );
}

export function FormActions({ children }: { children: ReactNode }) {
  return <div className="flex flex-wrap justify-end gap-2 pt-2">{children}</div>;
}

/** Controls report their new value, not an event. */
type Controlled<Tag extends 'input' | 'textarea' | 'select', Value = string> = Omit<
  ComponentProps<Tag>,
  'onChange'
> & {
  onChange?: (value: Value) => void;
};

export function Input({ onChange, className, ...props }: Controlled<'input'>) {
  return (
    <input
      {...useFieldControl()}
      {...props}
      className={clsx('control', className)}
      onChange={(event) => onChange?.(event.target.value)}
    />
  );
}

export function Textarea({ onChange, className, ...props }: Controlled<'textarea'>) {
  return (
    <textarea
      rows={3}
      {...useFieldControl()}
      {...props}
      className={clsx('control block py-1.5', className)}
      onChange={(event) => onChange?.(event.target.value)}
    />
  );
}

export interface SelectOption<Value extends string = string> {
  value: Value;
  label: string;
  hint?: string;
}

type SelectProps<Value extends string> = Controlled<'select', Value> & {
  options: readonly (Value | SelectOption<Value>)[];
  /** The label of the empty value; without it, there is none. */
  placeholder?: string;
};

export function Select<Value extends string>({
  options,
  placeholder,
  onChange,
  className,
  ...props
}: SelectProps<Value>) {
  return (
    <span className={clsx('relative block', className)}>
      <select
        {...useFieldControl()}
        {...props}
        className="control appearance-none pr-8"
        onChange={(event) => onChange?.(event.target.value as Value)}
      >
        {placeholder !== undefined && <option value="">{placeholder}</option>}
        {options.map((option) => {
          const { value, label } = typeof option === 'string' ? { value: option, label: option } : option;
          return (
            <option key={value} value={value}>
              {label}
            </option>
          );
        })}
      </select>
      <ChevronDown className="pointer-events-none absolute top-2.25 right-2.5 size-3.5 text-faint" />
    </span>
  );
}

export function Checkbox({
  label,
  hint,
  onChange,
  ...props
}: Controlled<'input', boolean> & { label: string; hint?: string }) {
  return (
    <label className="flex items-start gap-2">
      <input
        {...props}
        type="checkbox"
        className="mt-0.5 size-4 shrink-0 accent-primary"
        onChange={(event) => onChange?.(event.target.checked)}
      />
      <span>
        {label}
        {hint && <span className="block text-xs text-faint">{hint}</span>}
      </span>
    </label>
  );
}
