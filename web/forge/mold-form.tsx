import { useRef, useState } from 'react';
import type { MoldDetail, RunRequest } from '../../schemas/forge-api.ts';
import {
  checkInputs,
  getVisibleFields,
  isReadOnly,
  type MoldInputs,
} from '../../shared/forge/inputs.pure.ts';
import { getMember } from '../../shared/forge/template-functions.pure.ts';
import { api } from '../app/api.ts';
import { useGo } from '../app/navigation.ts';
import { useAction } from '../app/queries.ts';
import { Button } from '../ui/button.tsx';
import { Field, Form, FormActions, Input, Select } from '../ui/form.tsx';
import { ErrorNotice } from '../ui/notice.tsx';
import { useDraft } from '../ui/use-draft.ts';
import { InputControl } from './input-control.tsx';

export function MoldForm({ mold }: { mold: MoldDetail }) {
  const { inputs: form, actions } = mold;
  const fields = Object.entries(form.properties ?? {});
  const [typed, setTyped, discard] = useDraft<MoldInputs>(`mold:${mold.slug}`, {});
  const [chosen, setChosen] = useState((actions.find(({ primary }) => primary) ?? actions[0])?.action);
  const [ownKey, setOwnKey] = useState('');
  const [wasSubmitted, setWasSubmitted] = useState(false);
  const lastSent = useRef({ request: '', key: '' });
  const element = useRef<HTMLFormElement>(null);
  const go = useGo();

  const given = Object.fromEntries(
    fields.map(([name, field]) => {
      const value = (isReadOnly(field) ? undefined : getMember(typed, name)) ?? field.default;
      return [name, value ?? (field.type === 'boolean' && !isReadOnly(field) ? false : undefined)];
    }),
  );
  const visible = getVisibleFields(form, given);
  const { errors } = checkInputs(form, given);

  const start = useAction((request: RunRequest) => api.post('forge/runs', request), {
    refreshes: ['forge/runs'],
    inlineError: true,
    onSuccess: ({ data }) => {
      if (!data.dry_run) discard();
      go(`/runs/${data.id}`);
    },
  });

  function submit(dry_run: boolean) {
    setWasSubmitted(true);
    if (errors.length > 0) {
      requestAnimationFrame(() =>
        element.current?.querySelector<HTMLElement>('[aria-invalid=true]')?.focus(),
      );
      return;
    }
    // An unchanged request reuses its idempotency key, so a retry after a lost response starts no second run.
    const request = JSON.stringify([chosen, given]);
    if (lastSent.current.request !== request)
      lastSent.current = { request, key: crypto.getRandomValues(new Uint32Array(4)).join('-') };
    const idempotency_key = ownKey.trim() || lastSent.current.key;
    start.mutate({ mold_slug: mold.slug, action: chosen, inputs: given, dry_run, idempotency_key });
  }

  const action = actions.find((each) => each.action === chosen);
  const isBusy = (dryRun: boolean) => start.isPending && start.variables.dry_run === dryRun;
  return (
    <Form ref={element} noValidate onSubmit={() => submit(false)}>
      {fields
        .filter(([name]) => visible.has(name))
        .map(([name, field]) => (
          <InputControl
            key={name}
            name={name}
            field={field}
            required={form.required?.includes(name) ?? false}
            value={given[name]}
            problem={wasSubmitted ? errors.find((error) => error.field === name)?.message : undefined}
            onChange={(value) => setTyped({ ...typed, [name]: value })}
          />
        ))}
      {actions.length > 1 && (
        <Field label="Action" hint={action?.description}>
          <Select
            options={actions.map((each) => ({ value: each.action, label: each.label ?? each.action }))}
            value={chosen}
            onChange={setChosen}
          />
        </Field>
      )}
      <details>
        <summary className="w-fit cursor-pointer py-1 text-muted">Advanced</summary>
        <Field
          className="mt-2"
          label="Idempotency key"
          hint="Sending the same key again opens the same run, and starts no other."
        >
          <Input value={ownKey} maxLength={255} onChange={setOwnKey} />
        </Field>
      </details>
      <ErrorNotice error={start.error} />
      <FormActions>
        <Button busy={isBusy(true)} disabled={start.isPending} onClick={() => submit(true)}>
          Dry run
        </Button>
        <Button type="submit" variant="primary" busy={isBusy(false)} disabled={start.isPending}>
          {action?.label ?? 'Run'}
        </Button>
      </FormActions>
    </Form>
  );
}
