import {
  Activity,
  AppWindow,
  ArrowUpRight,
  BookOpen,
  Calendar,
  ChartColumn,
  CreditCard,
  Database,
  Mail,
  Settings,
  Shield,
  ShoppingCart,
  Truck,
  Users,
  Warehouse,
  type LucideIcon,
} from 'lucide-react';
import type { LauncherApp } from '../../schemas/people.ts';
import { useData } from '../app/queries.ts';
import { OwnerLink } from '../ui/entity.tsx';
import { ExternalLink, Link } from '../ui/link.tsx';
import { Page, Toolbar } from '../ui/page.tsx';
import { SearchInput } from '../ui/search-input.tsx';
import { Empty, QueryView } from '../ui/states.tsx';
import { useFilters } from '../ui/use-filters.ts';

/** Keyed by a word that the manifest's `icon` may contain. */
const ICONS = new Map<string, LucideIcon>([
  ['activity', Activity],
  ['book', BookOpen],
  ['calendar', Calendar],
  ['card', CreditCard],
  ['cart', ShoppingCart],
  ['chart', ChartColumn],
  ['database', Database],
  ['mail', Mail],
  ['settings', Settings],
  ['shield', Shield],
  ['truck', Truck],
  ['users', Users],
  ['warehouse', Warehouse],
]);

function AppIcon({ app: { icon, color } }: { app: LauncherApp }) {
  const words = icon?.toLowerCase().split(/[^a-z]+/) ?? [];
  const [, Icon = AppWindow] = [...ICONS].find(([word]) => words.includes(word)) ?? [];
  // Mixed with the text's colour, so that any hue can be seen in both themes.
  const tint = color && {
    color: `color-mix(in srgb, ${color} 75%, var(--color-ink))`,
    background: `color-mix(in srgb, ${color} 14%, transparent)`,
  };
  return (
    <span style={tint || undefined} className="grid size-10 shrink-0 place-items-center rounded-lg bg-hover">
      <Icon className="size-5" />
    </span>
  );
}

function AppTile({ app }: { app: LauncherApp }) {
  return (
    <li className="relative flex min-w-0 flex-col gap-3 rounded-lg border p-4 hover:border-line-strong hover:bg-subtle">
      <div className="flex items-center gap-3">
        <AppIcon app={app} />
        <div className="min-w-0 flex-1">
          <h3 className="truncate text-sm font-semibold">
            <ExternalLink href={app.url} className="after:absolute after:inset-0">
              {app.title}
            </ExternalLink>
          </h3>
          <p className="truncate text-xs text-faint">
            {app.url ? new URL(app.url).host : 'Its manifest gives no address'}
          </p>
        </div>
        {app.url && <ArrowUpRight className="self-start text-faint" />}
      </div>
      <p className="line-clamp-2 flex-1 text-muted">{app.description}</p>
      <div className="relative flex items-center justify-between gap-3 text-muted">
        <OwnerLink owner={app.owner_ref} />
        <Link to={app.entity_path} aria-label={`Details of ${app.title}`} className="hover:text-accent">
          Details
        </Link>
      </div>
    </li>
  );
}

const getCategory = ({ category }: LauncherApp) => category ?? 'Other';

function Launcher({ apps }: { apps: LauncherApp[] }) {
  const filters = useFilters();
  const q = filters.get('q');
  const shown = apps.filter(({ title, description, category }) =>
    [title, description, category].join(' ').toLowerCase().includes(q.trim().toLowerCase()),
  );
  return (
    <>
      <Toolbar>
        <SearchInput label="Filter apps" value={q} onChange={(next) => filters.set({ q: next })} />
      </Toolbar>
      {shown.length === 0 && <Empty title="No app matches">Try other words.</Empty>}
      {[...new Set(shown.map(getCategory))].map((category) => (
        <section key={category} className="mt-5">
          <h2 className="mb-2 font-medium text-muted">{category}</h2>
          <ul className="grid gap-3 sm:grid-cols-2 xl:grid-cols-3">
            {shown
              .filter((app) => getCategory(app) === category)
              .map((app) => (
                <AppTile key={app.id} app={app} />
              ))}
          </ul>
        </section>
      ))}
    </>
  );
}

export function AppsPage() {
  const apps = useData('apps');
  const empty = (
    <Empty icon={AppWindow} title="No apps for you yet">
      An app shows here once its repository has an app.manifest.yml, if you are in a group that it allows.
    </Empty>
  );
  return (
    <Page title="Apps" description="The internal apps that your groups may open.">
      <QueryView query={apps} empty={empty}>
        {(found) => <Launcher apps={found} />}
      </QueryView>
    </Page>
  );
}
