import { Fact, Facts } from '../../ui/card.tsx';
import { humanize, isRecord } from '../../ui/format.ts';
import { ExternalLink, isHttpUrl } from '../../ui/link.tsx';

const MAX_DEPTH = 3;
const MAX_ITEMS = 50;

export type SpecItem = Record<string, unknown>;

export const toText = (value: unknown) =>
  typeof value === 'string' || typeof value === 'number' ? String(value) : '';
export const toItems = (value: unknown): SpecItem[] =>
  Array.isArray(value) && value.every(isRecord) ? value : [];

export const isBlank = (value: unknown): boolean =>
  value == null || value === '' || (typeof value === 'object' && Object.keys(value).length === 0);

/** Free-form data as labels and values. What is too deep or too long is left to the Definition tab. */
export function SpecValue({ value, depth = 0 }: { value: unknown; depth?: number }) {
  if (isHttpUrl(value)) return <ExternalLink href={value} />;
  if (typeof value === 'boolean') return value ? 'Yes' : 'No';
  if (typeof value === 'string' || typeof value === 'number')
    return <span className="line-clamp-6 whitespace-pre-line">{value}</span>;
  const elided = <span className="text-faint">More in the Definition tab</span>;
  if (depth > MAX_DEPTH) return elided;
  if (Array.isArray(value)) {
    return (
      <ul className={value.some(isRecord) ? 'divide-y *:not-first:pt-2.5 *:not-last:pb-2.5' : 'space-y-1'}>
        {value.slice(0, MAX_ITEMS).map((item: unknown, at) => (
          <li key={at}>
            <SpecValue value={item} depth={depth + 1} />
          </li>
        ))}
        {value.length > MAX_ITEMS && <li>{elided}</li>}
      </ul>
    );
  }
  const entries = Object.entries(isRecord(value) ? value : {}).filter(([, each]) => !isBlank(each));
  if (depth === 0) {
    return (
      <Facts>
        {entries.map(([key, each]) => (
          <Fact key={key} label={humanize(key)}>
            <SpecValue value={each} depth={1} />
          </Fact>
        ))}
      </Facts>
    );
  }
  return (
    <div className="space-y-1">
      {entries.map(([key, each]) => (
        <div key={key} className="flex flex-wrap gap-x-2">
          <span className="text-muted">{humanize(key)}</span>
          <div className="min-w-0">
            <SpecValue value={each} depth={depth + 1} />
          </div>
        </div>
      ))}
    </div>
  );
}
