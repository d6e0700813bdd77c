import { clsx } from 'clsx';
import type { LucideIcon } from 'lucide-react';
import type { ComponentProps } from 'react';

export const TONES = {
  neutral: 'bg-hover text-muted',
  accent: 'bg-accent-soft text-accent',
  info: 'bg-info-soft text-info',
  success: 'bg-success-soft text-success',
  warning: 'bg-warning-soft text-warning',
  danger: 'bg-danger-soft text-danger',
};
export type StatusTone = keyof typeof TONES;

export const TONE_FILLS: Record<StatusTone, string> = {
  neutral: 'bg-faint',
  accent: 'bg-primary',
  info: 'bg-info',
  success: 'bg-success',
  warning: 'bg-warning',
  danger: 'bg-danger',
};

type BadgeProps = ComponentProps<'span'> & { tone?: StatusTone; icon?: LucideIcon };

export function Badge({ tone = 'neutral', icon: Icon, className, children, ...props }: BadgeProps) {
  return (
    <span
      className={clsx(
        'inline-flex h-5 max-w-full shrink-0 items-center gap-1 rounded px-1.5 align-middle text-xs font-medium',
        TONES[tone],
        className,
      )}
      {...props}
    >
      {Icon && <Icon className="size-3" />}
      <span className="truncate">{children}</span>
    </span>
  );
}

/** A coloured dot and a word: quieter than a badge, for a column of states. */
export function Status({ tone = 'neutral', children }: Pick<BadgeProps, 'tone' | 'children'>) {
  return (
    <span className="inline-flex items-center gap-2 align-top whitespace-nowrap">
      <span className={clsx('size-1.5 shrink-0 rounded-full', TONE_FILLS[tone])} />
      {children}
    </span>
  );
}
