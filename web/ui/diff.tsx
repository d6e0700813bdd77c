import { clsx } from 'clsx';
import { structuredPatch } from 'diff';
import { useMemo } from 'react';
import { stringify } from 'yaml';

const LINE_TONES: Partial<Record<string, string>> = {
  '+': 'bg-success-soft text-success',
  '-': 'bg-danger-soft text-danger',
};

function toText(value: unknown): string {
  if (value == null || value === '') return '';
  const text =
    typeof value === 'string'
      ? value
      : stringify(value, { aliasDuplicateObjects: false, sortMapEntries: true });
  return `${text.trimEnd()}\n`;
}

/** The lines that changed between two texts, or between two values written as YAML with sorted keys. */
export function Diff({ before, after }: { before: unknown; after: unknown }) {
  const patch = useMemo(
    () => structuredPatch('', '', toText(before), toText(after), '', '', { context: 3, timeout: 1000 }),
    [before, after],
  );
  if (!patch) return <p className="text-muted">The difference is too large to show.</p>;
  if (patch.hunks.length === 0) return <p className="text-muted">No difference.</p>;
  return (
    <div
      tabIndex={0}
      className="max-h-[60vh] divide-y divide-dashed overflow-auto rounded-lg border font-mono text-xs leading-5"
    >
      {patch.hunks.map((hunk) => (
        <div key={hunk.oldStart} className="py-1.5">
          {hunk.lines.map((line, at) => (
            <div key={at} className={clsx('flex gap-2 px-3', LINE_TONES[line.charAt(0)] ?? 'text-muted')}>
              <span className="w-2 shrink-0 select-none">{line.charAt(0)}</span>
              <span className="min-h-5 wrap-anywhere whitespace-pre-wrap">{line.slice(1)}</span>
            </div>
          ))}
        </div>
      ))}
    </div>
  );
}
