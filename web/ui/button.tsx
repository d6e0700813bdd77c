import { clsx } from 'clsx';
import { LoaderCircle, type LucideIcon } from 'lucide-react';
import type { ComponentProps } from 'react';
import { Link } from './link.tsx';

const VARIANTS = {
  primary: 'bg-primary text-white shadow-xs hover:brightness-95',
  secondary: 'border border-line-strong bg-raised text-ink shadow-xs hover:bg-hover',
  ghost: 'text-muted hover:bg-hover hover:text-ink',
  danger: 'border border-danger/30 bg-danger-soft text-danger hover:border-danger',
};
const SIZES = { sm: 'h-7 px-2 text-xs', md: 'h-8 px-3', lg: 'h-10 px-4 text-base', icon: 'size-8' };

interface Look {
  variant?: keyof typeof VARIANTS;
  size?: keyof typeof SIZES;
  icon?: LucideIcon;
}

export const getButtonClass = (variant: Look['variant'] = 'secondary', size: Look['size'] = 'md') =>
  clsx(
    'inline-flex shrink-0 items-center justify-center gap-1.5 rounded-md font-medium whitespace-nowrap disabled:opacity-50',
    VARIANTS[variant],
    SIZES[size],
  );

type ButtonProps = ComponentProps<'button'> & Look & { busy?: boolean };

export function Button({
  variant,
  size,
  icon: Icon,
  busy,
  disabled,
  className,
  children,
  ...props
}: ButtonProps) {
  return (
    <button
      type="button"
      disabled={disabled || busy}
      className={clsx(getButtonClass(variant, size), className)}
      {...props}
    >
      {busy ? <LoaderCircle className="size-3.5 animate-spin" /> : Icon && <Icon className="size-3.5" />}
      {children}
    </button>
  );
}

export function IconButton({
  icon: Icon,
  label,
  ...props
}: ButtonProps & { icon: LucideIcon; label: string }) {
  return (
    <Button variant="ghost" size="icon" aria-label={label} title={label} {...props}>
      {!props.busy && <Icon />}
    </Button>
  );
}

type ButtonLinkProps = ComponentProps<typeof Link> & Look;

export function ButtonLink({ variant, size, icon: Icon, className, children, ...props }: ButtonLinkProps) {
  return (
    <Link className={clsx(getButtonClass(variant, size), className)} {...props}>
      {Icon && <Icon className="size-3.5" />}
      {children}
    </Link>
  );
}
