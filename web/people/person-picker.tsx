import { useState } from 'react';
import { usePage } from '../app/queries.ts';
import { Combobox, type ComboboxProps } from '../ui/combobox.tsx';
import { useDebounced } from '../ui/use-debounced.ts';

/** Gives an email address: a colleague's, or any that is typed. */
export function PersonPicker(props: Pick<ComboboxProps, 'value' | 'onChange' | 'disabled'>) {
  const [typed, setTyped] = useState('');
  const people = usePage('users', { q: useDebounced(typed), limit: 20 });
  const options = people.data?.data.map(({ name, email }) => ({ value: email, label: name, hint: email }));
  return (
    <Combobox
      {...props}
      label="Person"
      options={options ?? []}
      onSearch={setTyped}
      allowCustom={typed.includes('@')}
    />
  );
}
