import { clsx } from 'clsx';
import { TONE_FILLS, type StatusTone } from './badge.tsx';

interface ProgressProps {
  label: string;
  /** Left out while the amount of work is unknown. */
  value?: number;
  max?: number;
  tone?: StatusTone;
  className?: string;
}

export function Progress({ label, value, max = 100, tone = 'accent', className }: ProgressProps) {
  const percent = value === undefined ? undefined : Math.min(100, Math.round((value / (max || 1)) * 100));
  return (
    <div
      role="progressbar"
      aria-label={label}
      aria-valuenow={percent}
      className={clsx('h-1.5 overflow-hidden rounded-full bg-hover', className)}
    >
      <div
        className={clsx(
          'h-full rounded-full transition-[width]',
          TONE_FILLS[tone],
          percent === undefined && 'animate-pulse',
        )}
        style={{ width: `${percent ?? 100}%` }}
      />
    </div>
  );
}
