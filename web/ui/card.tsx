import { clsx } from 'clsx';
import { useId, type ReactNode } from 'react';
import { formatCount } from './format.ts';
import { Link } from './link.tsx';

interface CardProps {
  title: string;
  count?: number;
  actions?: ReactNode;
  /** No padding, for `Rows` and tables. */
  flush?: boolean;
  children: ReactNode;
}

export function Card({ title, count, actions, flush, children }: CardProps) {
  const id = useId();
  return (
    <section aria-labelledby={id} data-card className="min-w-0 overflow-hidden rounded-lg border">
      <header className="flex min-h-10 items-center gap-2 border-b bg-subtle px-4 py-1">
        <h2 id={id} className="truncate font-medium">
          {title}
        </h2>
        {count !== undefined && <span className="text-faint tabular-nums">{formatCount(count)}</span>}
        <div className="ml-auto flex shrink-0 items-center gap-2 text-xs">{actions}</div>
      </header>
      <div className={clsx(!flush && 'p-4')}>{children}</div>
    </section>
  );
}

/** A "View all" link for a card's header. */
export function CardLink({ to, children = 'View all' }: { to: string; children?: ReactNode }) {
  return (
    <Link to={to} className="rounded-sm text-muted hover:text-ink">
      {children}
    </Link>
  );
}

export function Rows({ children }: { children: ReactNode }) {
  return <ul className="divide-y">{children}</ul>;
}

export function Row({ className, children }: { className?: string; children: ReactNode }) {
  return <li className={clsx('flex min-h-10 items-center gap-3 px-4 py-2', className)}>{children}</li>;
}

export function Facts({ children }: { children: ReactNode }) {
  return <dl className="grid grid-cols-[6.5rem_minmax(0,1fr)] gap-x-3 gap-y-2.5">{children}</dl>;
}

/** A label and its value. Without a value it shows nothing. */
export function Fact({ label, children }: { label: string; children: ReactNode }) {
  if (children == null || children === false || children === '') return null;
  return (
    <>
      <dt className="wrap-anywhere text-faint">{label}</dt>
      <dd className="wrap-anywhere">{children}</dd>
    </>
  );
}
