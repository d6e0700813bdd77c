import { clsx } from 'clsx';
import { useState, type DragEvent } from 'react';
import { api } from '../app/api.ts';
import { useAction } from '../app/queries.ts';
import { Button } from '../ui/button.tsx';
import { FileButton } from '../ui/file-button.tsx';
import { Checkbox, Field, Textarea } from '../ui/form.tsx';
import { Page } from '../ui/page.tsx';
import { useDraft } from '../ui/use-draft.ts';
import { CATALOG_CRUMB } from './entity/routed-entity.tsx';
import { ImportFailure, ImportResult } from './import-result.tsx';
import { readManifest } from './read-manifest.ts';

const EXAMPLE = `apiVersion: portico/v1
kind: Service
metadata:
  name: gift-cards
  owner: payments`;

export function ImportPage() {
  const [draft, setDraft, discard] = useDraft('import', { content: '', lenient: false });
  const [isDragging, setDragging] = useState(false);
  const apply = useAction(
    async (dry_run: boolean) =>
      (await api.post('catalog/apply', { content: draft.content, strict: !draft.lenient, dry_run })).data,
    {
      inlineError: true,
      refreshes: ['catalog/'],
      onSuccess: ({ dry_run, errors }) => {
        if (!dry_run && errors.length === 0) discard();
      },
    },
  );
  function change(changes: Partial<typeof draft>) {
    setDraft({ ...draft, ...changes });
    apply.reset();
  }
  const read = useAction(readManifest, { onSuccess: (content) => change({ content }) });
  function onDrop(event: DragEvent) {
    setDragging(false);
    const [file] = event.dataTransfer.files;
    if (!file) return;
    event.preventDefault();
    read.mutate(file);
  }
  const isIdle = draft.content.trim() !== '' && !apply.isPending;

  return (
    <Page
      narrow
      title="Import a manifest"
      crumbs={[CATALOG_CRUMB]}
      description="Creates and updates entities from a Portico, Backstage, Shoehorn, Gantry, ForgePortal or SCALR file. Nothing is deleted."
    >
      <div className="space-y-4">
        <Field label="Manifest" hint="Paste YAML or JSON, or drop a file here.">
          <Textarea
            rows={14}
            spellCheck={false}
            placeholder={EXAMPLE}
            value={draft.content}
            onChange={(content) => change({ content })}
            onDragEnter={() => setDragging(true)}
            onDragLeave={() => setDragging(false)}
            onDrop={onDrop}
            className={clsx(
              'py-2.5 font-mono text-xs leading-5',
              isDragging && 'border-accent bg-accent-soft',
            )}
          />
        </Field>
        <Checkbox
          label="Import what can be read"
          hint="Leaves out the fields that have errors, instead of refusing the file."
          checked={draft.lenient}
          onChange={(lenient) => change({ lenient })}
        />
        <div className="flex flex-wrap gap-2">
          <FileButton accept=".yaml,.yml,.json" className="mr-auto" onChoose={read.mutate} />
          <Button
            disabled={!isIdle}
            busy={apply.isPending && apply.variables}
            onClick={() => apply.mutate(true)}
          >
            Dry run
          </Button>
          <Button
            variant="primary"
            disabled={!isIdle}
            busy={apply.isPending && !apply.variables}
            onClick={() => apply.mutate(false)}
          >
            Apply
          </Button>
        </div>
        <div aria-live="polite" className="space-y-4">
          {apply.error && <ImportFailure error={apply.error} />}
          {apply.data && <ImportResult result={apply.data} />}
        </div>
      </div>
    </Page>
  );
}
