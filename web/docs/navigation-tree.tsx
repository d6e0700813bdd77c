import { clsx } from 'clsx';
import { ArrowUpRight, ChevronDown } from 'lucide-react';
import { useState } from 'react';
import type { NavigationItem } from '../../schemas/docs.ts';
import { Link } from '../ui/link.tsx';

interface TreeProps {
  items: NavigationItem[];
  currentId: string;
  linkTo: (id: string) => string;
}

interface Branch {
  item: NavigationItem;
  children: Branch[];
}

function buildTree(items: NavigationItem[]): Branch[] {
  const roots: Branch[] = [];
  const open: Branch[] = [];
  for (const item of items) {
    while ((open.at(-1)?.item.depth ?? -1) >= item.depth) open.pop();
    const branch = { item, children: [] };
    (open.at(-1)?.children ?? roots).push(branch);
    open.push(branch);
  }
  return roots;
}

function Branches({ branches, ...props }: Omit<TreeProps, 'items'> & { branches: Branch[] }) {
  return (
    <ul>
      {branches.map(({ item: { id, url, title, severity }, children }, at) => (
        <li key={at}>
          {url ? (
            <Link
              to={id ? props.linkTo(id) : url}
              aria-current={id === props.currentId ? 'page' : undefined}
              className="flex items-baseline gap-2 rounded-md px-2 py-1.5 text-muted -outline-offset-2 hover:text-ink aria-[current]:bg-hover aria-[current]:font-medium aria-[current]:text-ink"
            >
              <span className="min-w-0 flex-1 wrap-anywhere">{title}</span>
              {severity && <span className="text-xs font-normal text-faint">{severity}</span>}
              {!id && <ArrowUpRight className="size-3 self-center" />}
            </Link>
          ) : (
            <p className="px-2 pt-3 pb-1 font-medium wrap-anywhere">{title}</p>
          )}
          {children.length > 0 && (
            <div className="mb-1 ml-2 border-l pl-1.5">
              <Branches branches={children} {...props} />
            </div>
          )}
        </li>
      ))}
    </ul>
  );
}

/** Beside the text where there is room, and folded above it where there is not. */
export function NavigationTree({ items, ...props }: TreeProps) {
  const [openOn, setOpenOn] = useState<string>();
  const isOpen = openOn === props.currentId;
  return (
    <nav
      aria-label="Pages of these docs"
      className="max-lg:rounded-lg max-lg:border lg:sticky lg:top-6 lg:max-h-[calc(100vh-3rem)] lg:w-56 lg:shrink-0 lg:overflow-y-auto"
    >
      <button
        type="button"
        aria-expanded={isOpen}
        onClick={() => setOpenOn(isOpen ? undefined : props.currentId)}
        className="flex h-9 w-full items-center justify-between px-3 font-medium lg:hidden"
      >
        All pages
        <ChevronDown className={clsx('text-faint', isOpen && 'rotate-180')} />
      </button>
      <div className={clsx('max-lg:p-1', !isOpen && 'max-lg:hidden')}>
        <Branches branches={buildTree(items)} {...props} />
      </div>
    </nav>
  );
}
