import { clsx } from 'clsx';
import { ArrowDown, ArrowUp } from 'lucide-react';
import type { ReactNode } from 'react';

const HIDDEN_BELOW = { sm: 'max-sm:hidden', md: 'max-md:hidden', lg: 'max-lg:hidden', xl: 'max-xl:hidden' };

export interface TableColumn<T> {
  header: string;
  cell: (row: T) => ReactNode;
  /** The field that a click on the header sorts by. */
  sort?: string;
  hideBelow?: keyof typeof HIDDEN_BELOW;
  /** On a phone, its value moves to a line under the first cell. */
  folds?: boolean;
  /** For a column of buttons: the header is read out but not shown. */
  hideHeader?: boolean;
  /** Such as `w-32 text-right`. `w-full max-w-0 truncate` takes the room that is left. */
  className?: string;
}

interface Sorting {
  /** A field, or `-field` for the reverse. */
  sort?: string;
  onSort?: (sort: string) => void;
}

const getCellClass = <T,>({ hideBelow, folds, className }: TableColumn<T>) =>
  clsx(
    'px-3 first:pl-4 last:pr-4',
    hideBelow && HIDDEN_BELOW[hideBelow],
    folds && HIDDEN_BELOW.sm,
    className,
  );

function Header<T>({ column, sort, onSort }: Sorting & { column: TableColumn<T> }) {
  const field = column.sort;
  const order = field && { [field]: 'ascending' as const, [`-${field}`]: 'descending' as const }[sort ?? ''];
  const Arrow = order === 'descending' ? ArrowDown : ArrowUp;
  return (
    <th
      scope="col"
      aria-sort={order || undefined}
      className={clsx('h-9 font-medium whitespace-nowrap', getCellClass(column))}
    >
      {field && onSort ? (
        <button
          onClick={() => onSort(order === 'ascending' ? `-${field}` : field)}
          className={clsx(
            'inline-flex h-6 items-center gap-1 rounded-sm hover:text-ink',
            order && 'text-ink',
          )}
        >
          {column.header}
          {order && <Arrow className="size-3" />}
        </button>
      ) : (
        <span className={clsx(column.hideHeader && 'sr-only')}>{column.header}</span>
      )}
    </th>
  );
}

function BodyRow<T>({ row, columns }: { row: T; columns: TableColumn<T>[] }) {
  const folded = columns.filter(({ folds }) => folds);
  const first = columns.find(({ hideBelow }) => !hideBelow);
  return (
    <tr className="border-t hover:bg-subtle">
      {columns.map((column) => {
        const takesFolded = column === first && folded.length > 0;
        return (
          <td
            key={column.header}
            className={clsx(
              'h-10 py-1',
              getCellClass(column),
              takesFolded && 'max-sm:w-full max-sm:max-w-0 max-sm:py-2',
            )}
          >
            {column.cell(row)}
            {takesFolded && (
              <div className="flex gap-2 text-muted sm:hidden">
                {folded.map(({ header, cell }) => (
                  <span key={header} className="truncate">
                    {cell(row)}
                  </span>
                ))}
              </div>
            )}
          </td>
        );
      })}
    </tr>
  );
}

export interface DataTableProps<T> extends Sorting {
  label: string;
  columns: TableColumn<T>[];
  rows: readonly T[];
  rowKey: (row: T, index: number) => string;
}

export function DataTable<T>({ label, columns, rows, rowKey, ...sorting }: DataTableProps<T>) {
  return (
    <div
      tabIndex={0}
      className="relative overflow-x-auto rounded-lg border -outline-offset-2 in-data-card:rounded-none in-data-card:border-0"
    >
      <table aria-label={label} className="w-full text-left">
        <thead className="bg-subtle text-xs text-faint in-data-card:bg-transparent">
          <tr>
            {columns.map((column) => (
              <Header key={column.header} column={column} {...sorting} />
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <BodyRow key={rowKey(row, index)} row={row} columns={columns} />
          ))}
        </tbody>
      </table>
    </div>
  );
}
