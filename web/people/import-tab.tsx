import { useState } from 'react';
import type { ImportKind } from '../../schemas/people.ts';
import { api } from '../app/api.ts';
import { useAction } from '../app/queries.ts';
import { Button } from '../ui/button.tsx';
import { FileButton } from '../ui/file-button.tsx';
import { Checkbox } from '../ui/form.tsx';
import { pluralize } from '../ui/format.ts';
import { ErrorNotice, Notice } from '../ui/notice.tsx';
import { Segmented } from '../ui/segmented.tsx';
import { Loading } from '../ui/states.tsx';
import { countChanges, ImportPreview } from './import-preview.tsx';
import { PEOPLE_PATHS } from './paths.ts';

const KINDS: { value: ImportKind; label: string; columns: string }[] = [
  { value: 'devices', label: 'Devices', columns: 'email and serial, and optionally model' },
  { value: 'list-owners', label: 'List owners', columns: 'list and owner' },
  { value: 'links', label: 'GitHub usernames', columns: 'email and github_username' },
];

interface Upload {
  kind: ImportKind;
  replace: boolean;
  file?: File;
}

export function ImportTab() {
  const [upload, setUpload] = useState<Upload>({ kind: 'devices', replace: false });
  const send = useAction(
    ({ kind, file, ...query }: Upload & { dry_run: boolean }) =>
      api.post(`admin/directory/imports/${kind}`, file, { query }),
    { inlineError: true, refreshes: PEOPLE_PATHS },
  );
  function preview(change: Partial<Upload>) {
    const next = { ...upload, ...change };
    setUpload(next);
    if (next.file) send.mutate({ ...next, dry_run: true });
    else send.reset();
  }
  const result = send.data?.data;
  const isBlocked = upload.replace && !!result?.counts.errors;

  return (
    <div className="max-w-3xl space-y-5">
      <div className="space-y-2">
        <Segmented
          label="What to import"
          options={KINDS}
          value={upload.kind}
          onChange={(kind) => preview({ kind, file: undefined })}
        />
        <p className="text-muted">
          A CSV file with the columns {KINDS.find(({ value }) => value === upload.kind)?.columns}. You see a
          preview before anything changes.
        </p>
      </div>
      <Checkbox
        label="Remove what the file does not list"
        hint="For a complete export, such as one from your device manager."
        checked={upload.replace}
        onChange={(replace) => preview({ replace })}
      />
      <div className="flex flex-wrap items-center gap-3">
        <FileButton accept=".csv,.tsv,.txt" onChoose={(file) => preview({ file })} />
        <span className="min-w-0 flex-1 truncate text-muted">{upload.file?.name}</span>
        {result?.dry_run && countChanges(result) > 0 && (
          <Button
            variant="primary"
            disabled={isBlocked}
            onClick={() => send.mutate({ ...upload, dry_run: false })}
          >
            Import {pluralize(countChanges(result), 'change')}
          </Button>
        )}
      </div>
      {send.isPending && <Loading />}
      <ErrorNotice error={send.error} />
      {isBlocked && (
        <Notice tone="warning">
          Fix the rows with errors first, or what they stand for would be removed.
        </Notice>
      )}
      {result?.dry_run === false && <Notice tone="success">The file was imported.</Notice>}
      {result && <ImportPreview result={result} />}
    </div>
  );
}
