import type { UseQueryResult } from '@tanstack/react-query';
import { clsx } from 'clsx';
import { CircleAlert, Inbox, Lock, SearchX, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { ApiError, getStatus } from '../app/api.ts';
import { Button, ButtonLink } from './button.tsx';
import { isRecord } from './format.ts';

interface EmptyProps {
  title: string;
  icon?: LucideIcon;
  /** The next step, as a button or a link. */
  action?: ReactNode;
  children?: ReactNode;
}

/** Fills a page, and shrinks by itself inside a card. */
export function Empty({ title, icon: Icon = Inbox, action, children }: EmptyProps) {
  return (
    <div
      data-empty
      className="mx-auto flex max-w-md flex-col items-center px-4 py-16 text-center in-data-card:py-6"
    >
      <span className="mb-3 grid size-10 place-items-center rounded-lg border bg-subtle text-faint in-data-card:hidden">
        <Icon className="size-5" />
      </span>
      <p className="font-medium">{title}</p>
      {children && <div className="mt-1 text-balance wrap-anywhere text-muted">{children}</div>}
      {action && <div className="mt-4 flex flex-wrap justify-center gap-2 in-data-card:mt-3">{action}</div>}
    </div>
  );
}

export function Loading({ className }: { className?: string }) {
  return (
    <div
      role="status"
      aria-label="Loading"
      className={clsx('animate-pulse space-y-4 py-4 in-data-card:px-4', className)}
    >
      {['w-2/5', 'w-4/5', 'w-3/5'].map((width) => (
        <div key={width} className={clsx('h-3.5 rounded bg-hover', width)} />
      ))}
    </div>
  );
}

export function RequestId({ error }: { error: unknown }) {
  if (!(error instanceof ApiError) || !error.requestId) return null;
  return (
    <p className="mt-1 text-xs text-faint">
      Request <code className="select-all">{error.requestId}</code>
    </p>
  );
}

const goHome = <ButtonLink to="/">Go to Home</ButtonLink>;

export function Forbidden({ message, children }: { message: string; children?: ReactNode }) {
  return (
    <Empty icon={Lock} title="You do not have access" action={goHome}>
      <p>{message}</p>
      <p>Ask an administrator for a role that allows it.</p>
      {children}
    </Empty>
  );
}

export function NotFound({ message, children }: { message: string; children?: ReactNode }) {
  return (
    <Empty icon={SearchX} title="Nothing here" action={goHome}>
      <p>{message}</p>
      <p>It may have been renamed or removed. Try searching for it.</p>
      {children}
    </Empty>
  );
}

export function Failed({ error, onRetry }: { error: Error; onRetry: () => void }) {
  const requestId = <RequestId error={error} />;
  if (getStatus(error) === 403) return <Forbidden message={error.message}>{requestId}</Forbidden>;
  if (getStatus(error) === 404) return <NotFound message={error.message}>{requestId}</NotFound>;
  return (
    <div role="alert">
      <Empty
        icon={CircleAlert}
        title="This could not be loaded"
        action={<Button onClick={onRetry}>Try again</Button>}
      >
        <p>{error.message}</p>
        {requestId}
      </Empty>
    </div>
  );
}

function hasNoRows(data: unknown): boolean {
  // A page past the end is not empty: its pager leads back to the first.
  if (isRecord(data) && isRecord(data.pagination)) return data.pagination.total === 0;
  const rows = isRecord(data) ? data.data : data;
  return Array.isArray(rows) && rows.length === 0;
}

interface QueryViewProps<T> {
  query: UseQueryResult<T>;
  /** Shown for an empty array or page, or whenever `isEmpty` says so. */
  empty?: ReactNode;
  isEmpty?: (data: T) => boolean;
  children: (data: T) => ReactNode;
}

/** The loading, failed, forbidden and empty states of a query. A failed refresh keeps what is shown. */
export function QueryView<T>({ query, empty, isEmpty = hasNoRows, children }: QueryViewProps<T>) {
  const { data, error } = query;
  const isGone = [403, 404].includes(getStatus(error) ?? 0);
  if (error && (data === undefined || isGone))
    return <Failed error={error} onRetry={() => void query.refetch()} />;
  if (data === undefined) return <Loading />;
  return empty !== undefined && isEmpty(data) ? empty : children(data);
}
