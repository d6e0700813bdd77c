import { CatchBoundary, type ErrorComponentProps } from '@tanstack/react-router';
import { Suspense, type ReactNode } from 'react';
import { Failed } from './states.tsx';

// Retrying reloads the page, which fixes the usual cause: a code chunk that a newer release has replaced.
function Crashed({ error }: ErrorComponentProps) {
  const cause = error instanceof Error ? error : new Error(String(error));
  return <Failed error={cause} onRetry={() => location.reload()} />;
}

const hiddenLoading = <span role="status" aria-label="Loading" className="sr-only" />;

interface BoundaryProps {
  /** The error is cleared when this changes. */
  resetKey?: string;
  fallback?: ReactNode;
  children: ReactNode;
}

/** An error boundary with Suspense, so that one part that is loading or has crashed does not hide the page. */
export function Boundary({ resetKey = '', fallback = hiddenLoading, children }: BoundaryProps) {
  return (
    <CatchBoundary getResetKey={() => resetKey} errorComponent={Crashed}>
      <Suspense fallback={fallback}>{children}</Suspense>
    </CatchBoundary>
  );
}
