import { useState, type ReactNode } from 'react';
import { formatCount } from './format.ts';

const STEP = 200;

interface ShowMoreProps<T> {
  items: readonly T[];
  first?: number;
  children: (item: T, index: number) => ReactNode;
}

/** The first items of a long list, followed by a "Show more" row. */
export function ShowMore<T>({ items, first = 8, children }: ShowMoreProps<T>) {
  const [shown, setShown] = useState(first);
  const hidden = items.length - shown;
  return (
    <>
      {items.slice(0, shown).map(children)}
      {hidden > 0 && (
        <li>
          <button
            type="button"
            onClick={() => setShown(shown + STEP)}
            className="h-9 w-full px-4 text-left text-muted -outline-offset-2 hover:text-ink"
          >
            Show {formatCount(Math.min(hidden, STEP))} more{hidden > STEP && ` of ${formatCount(hidden)}`}
          </button>
        </li>
      )}
    </>
  );
}
