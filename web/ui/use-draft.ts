import { useState } from 'react';
import { useMe } from '../app/session.ts';

function loadDraft<T>(key: string): T | undefined {
  const text = sessionStorage.getItem(key);
  return text === null ? undefined : (JSON.parse(text) as T);
}

function saveDraft(key: string, value: unknown): void {
  try {
    sessionStorage.setItem(key, JSON.stringify(value));
  } catch {
    // Too large to store. Remove the older draft, so that a reload does not restore it.
    sessionStorage.removeItem(key);
  }
}

/**
 * Form state that outlives a reload or a new sign-in in this tab, for the same person only.
 * Discard it on success and on cancel. It is stored as JSON, so keep secrets out of it.
 */
export function useDraft<T>(name: string, initial: T) {
  const me = useMe();
  const key = `portico.draft:${me.tenant}:${me.id}:${name}`;
  const [draft, setDraft] = useState(() => ({ key, value: loadDraft<T>(key) }));
  if (draft.key !== key) setDraft({ key, value: loadDraft<T>(key) });

  const set = (value: T) => {
    saveDraft(key, value);
    setDraft({ key, value });
  };
  const discard = () => {
    sessionStorage.removeItem(key);
    setDraft({ key, value: undefined });
  };
  return [draft.value ?? initial, set, discard] as const;
}

/** A draft for the form in a dialog: `bind` connects a field to its control, and `close` discards the draft. */
export function useDialogDraft<T extends object>(name: string, initial: T, onClose: () => void) {
  const [values, set, discard] = useDraft(name, initial);
  return {
    values,
    bind: <Key extends keyof T>(key: Key) => ({
      value: values[key],
      onChange: (value: T[Key]) => set({ ...values, [key]: value }),
    }),
    close: () => {
      discard();
      onClose();
    },
  };
}
