import { clsx } from 'clsx';
import { Search } from 'lucide-react';
import { Link } from '../ui/link.tsx';
import { AccountMenu } from './account-menu.tsx';
import { useContributions } from './contributions.ts';
import type { NavItem } from './feature.ts';
import { isWithinPath, usePathname } from './navigation.ts';

const SHORTCUT = /Mac|iPhone|iPad/.test(navigator.userAgent) ? '⌘K' : 'Ctrl K';

export function Brand() {
  return (
    <Link to="/" className="flex items-center gap-2 rounded-md text-base font-semibold tracking-tight">
      <img src="/favicon.svg" alt="" className="size-5.5" />
      Portico
    </Link>
  );
}

function NavList({ items, current }: { items: NavItem[]; current?: NavItem }) {
  return (
    <ul className="space-y-px">
      {items.map((item) => (
        <li key={item.to}>
          <Link
            to={item.to}
            aria-current={item === current ? 'page' : undefined}
            className={clsx(
              'flex h-8 items-center lg:h-7 gap-2.5 rounded-md px-2 font-medium hover:bg-hover',
              item === current ? 'bg-hover text-ink' : 'text-muted',
            )}
          >
            <item.icon className={clsx(item !== current && 'text-faint')} />
            <span className="truncate">{item.label}</span>
          </Link>
        </li>
      ))}
    </ul>
  );
}

export function Sidebar({ onSearch }: { onSearch: () => void }) {
  const items = useContributions('nav');
  const pathname = usePathname();
  const [current] = items
    .filter(({ to }) => isWithinPath(pathname, to))
    .sort((a, b) => b.to.length - a.to.length);
  const admin = items.filter((item) => item.section === 'admin');
  return (
    <div className="flex h-full flex-col bg-canvas">
      <div className="space-y-4 px-3 pt-4.5 pb-2">
        <div className="flex px-1.5">
          <Brand />
        </div>
        <button
          onClick={onSearch}
          aria-keyshortcuts="Control+K Meta+K"
          className="flex h-8 w-full items-center gap-2.5 rounded-md border bg-surface px-2 text-faint shadow-xs hover:border-line-strong"
        >
          <Search />
          <span className="flex-1 text-left">Search</span>
          <kbd className="font-sans text-xs">{SHORTCUT}</kbd>
        </button>
      </div>
      <nav aria-label="Main" className="flex-1 overflow-y-auto px-3 py-1">
        <NavList items={items.filter((item) => item.section === 'main')} current={current} />
        {admin.length > 0 && (
          <>
            <p className="mt-5 mb-1 px-2 text-xs font-medium text-faint">Administration</p>
            <NavList items={admin} current={current} />
          </>
        )}
      </nav>
      <div className="p-2">
        <AccountMenu />
      </div>
    </div>
  );
}
