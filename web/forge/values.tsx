import type { RunSummary } from '../../schemas/forge-api.ts';
import { toText } from '../../shared/forge/template-functions.pure.ts';
import { Fact, Facts } from '../ui/card.tsx';
import { humanize, isRecord } from '../ui/format.ts';
import { ExternalLink, isHttpUrl } from '../ui/link.tsx';

export function formatValue(value: unknown): string {
  if (typeof value === 'boolean') return value ? 'Yes' : 'No';
  return Array.isArray(value) ? value.map(formatValue).join(', ') : toText(value);
}

const isNested = (value: unknown) => [value].flat().some(isRecord);

function Value({ value }: { value: unknown }) {
  if (isHttpUrl(value)) return <ExternalLink href={value} />;
  if (!isNested(value)) return <span className="whitespace-pre-wrap">{formatValue(value)}</span>;
  if (isRecord(value) && !Object.values(value).some(isNested)) {
    return Object.entries(value).map(([name, each]) => (
      <p key={name}>
        <span className="text-faint">{name}:</span> {formatValue(each)}
      </p>
    ));
  }
  return (
    <pre tabIndex={0} className="max-h-64 overflow-auto text-xs leading-5">
      {JSON.stringify(value, null, 2)}
    </pre>
  );
}

/** The inputs or outputs of a run or a step. */
export function Values({ values }: { values: Record<string, unknown> }) {
  return (
    <Facts>
      {Object.entries(values).map(([name, value]) => (
        <Fact key={name} label={humanize(name)}>
          {formatValue(value) && <Value value={value} />}
        </Fact>
      ))}
    </Facts>
  );
}

/** What tells one run of a mold from another: its first text input, which is nearly always a name. */
export const getRunSubject = ({ inputs }: RunSummary): string =>
  toText(Object.values(inputs).find((value) => typeof value === 'string' && value !== ''));
