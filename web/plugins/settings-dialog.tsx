import { useState } from 'react';
import type { PluginChange, PluginDetail, PluginSetting } from '../../schemas/plugins.ts';
import { api } from '../app/api.ts';
import { useAction } from '../app/queries.ts';
import { Button } from '../ui/button.tsx';
import { Checkbox, Field, Input } from '../ui/form.tsx';
import { FormDialog } from '../ui/form-dialog.tsx';
import { humanize } from '../ui/format.ts';
import { useDraft } from '../ui/use-draft.ts';

export const toPluginPath = ({ id }: PluginDetail) => `admin/plugins/${encodeURIComponent(id)}` as const;

/** Saves a change to a plugin, then reloads its tabs, cards and menu items. */
export const usePluginChange = (plugin: PluginDetail, options?: Parameters<typeof useAction>[1]) =>
  useAction<PluginChange>((change) => api.patch(toPluginPath(plugin), change), {
    ...options,
    refreshes: ['admin/plugins', `plugins/${plugin.id}/`, 'contributions', 'forge/molds'],
  });

/** Only what was edited. Null removes a saved secret. */
type Edits = NonNullable<PluginChange['config']>;

interface SettingProps {
  setting: PluginSetting;
  edit: Edits[string] | undefined;
  onChange: (edit: Edits[string] | undefined) => void;
}

const getLabel = ({ title, name }: PluginSetting) => title ?? humanize(name);
const getHint = ({ source, description }: PluginSetting) =>
  source === 'file' ? 'Set in portico.yaml.' : (description ?? undefined);

function SecretSetting({ setting, edit, onChange }: SettingProps) {
  const isSaved = setting.source === 'admin' && edit !== null;
  return (
    <Field label={getLabel(setting)} hint={getHint(setting)} required={setting.required}>
      <div className="flex gap-2">
        <Input
          type="password"
          autoComplete="new-password"
          disabled={setting.source === 'file'}
          placeholder={isSaved ? 'Saved. Type to replace it.' : undefined}
          value={String(edit ?? '')}
          onChange={(text) => onChange(text || undefined)}
        />
        {isSaved && <Button onClick={() => onChange(null)}>Remove</Button>}
      </div>
    </Field>
  );
}

function PlainSetting({ setting, edit, onChange }: SettingProps) {
  const value = edit ?? setting.value;
  const [label, hint, disabled] = [getLabel(setting), getHint(setting), setting.source === 'file'];
  if (setting.type === 'boolean')
    return (
      <Checkbox label={label} hint={hint} disabled={disabled} checked={value === true} onChange={onChange} />
    );
  return (
    <Field label={label} hint={hint} required={setting.required}>
      <Input
        {...(setting.type === 'number' && { type: 'number', step: 'any' })}
        disabled={disabled}
        value={String(value ?? '')}
        onChange={onChange}
      />
    </Field>
  );
}

function toConfig(settings: PluginSetting[], edits: Partial<Edits>): Edits {
  return Object.fromEntries(
    settings.flatMap(({ name, type, required, source }) => {
      // A required checkbox that was never ticked is saved as false.
      const unticked = type === 'boolean' && required && !source ? false : undefined;
      const edit = name in edits ? edits[name] : unticked;
      return edit === undefined ? [] : [[name, type === 'number' && edit ? Number(edit) : edit]];
    }),
  );
}

export function SettingsDialog({ plugin, onClose }: { plugin: PluginDetail; onClose: () => void }) {
  const [plain, setPlain, discard] = useDraft<Partial<Edits>>(`plugin:${plugin.id}`, {});
  // Secrets stay out of the draft, which is saved in sessionStorage.
  const [secret, setSecret] = useState<Partial<Edits>>({});
  const close = () => {
    discard();
    onClose();
  };
  const save = usePluginChange(plugin, { done: 'Settings saved', inlineError: true, onSuccess: close });
  const mutate = () => save.mutate({ config: toConfig(plugin.settings, { ...plain, ...secret }) });
  return (
    <FormDialog
      title={`${plugin.title} settings`}
      submitLabel="Save"
      action={{ ...save, mutate }}
      onClose={close}
    >
      {plugin.settings.map((setting) => {
        const [Control, edits, set] = setting.secret
          ? [SecretSetting, secret, setSecret]
          : [PlainSetting, plain, setPlain];
        return (
          <Control
            key={setting.name}
            setting={setting}
            edit={edits[setting.name]}
            onChange={(edit) => set({ ...edits, [setting.name]: edit })}
          />
        );
      })}
    </FormDialog>
  );
}
