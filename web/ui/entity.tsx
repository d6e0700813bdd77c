import { clsx } from 'clsx';
import {
  AppWindow,
  Archive,
  BadgeCheck,
  Box,
  Boxes,
  Braces,
  Brain,
  Component,
  Cylinder,
  Database,
  Globe,
  KeyRound,
  LayoutTemplate,
  ListOrdered,
  Network,
  Package,
  Scale,
  Server,
  Table2,
  User,
  Users,
  Waypoints,
  Workflow,
  type LucideIcon,
} from 'lucide-react';
import { DEFAULT_NAMESPACE, type Kind, type Lifecycle } from '../../schemas/vocabulary.ts';
import { parseOwner, toEntityPath, type FullEntityRef } from '../../shared/core/reference.ts';
import { toQueryString } from '../app/api.ts';
import { Avatar } from './avatar.tsx';
import { Status, type StatusTone } from './badge.tsx';
import { humanize } from './format.ts';
import { Link } from './link.tsx';

const KIND_ICONS: Partial<Record<string, LucideIcon>> = {
  service: Box,
  library: Package,
  website: AppWindow,
  api: Braces,
  component: Component,
  system: Boxes,
  domain: Globe,
  resource: Cylinder,
  pipeline: Workflow,
  queue: ListOrdered,
  database: Database,
  storage: Archive,
  cluster: Server,
  network: Network,
  dataset: Table2,
  data_pipeline: Waypoints,
  ml_model: Brain,
  secret: KeyRound,
  policy: Scale,
  certificate: BadgeCheck,
  group: Users,
  user: User,
  template: LayoutTemplate,
} satisfies Record<Kind, LucideIcon>;

export const getKindIcon = (kind: string): LucideIcon => KIND_ICONS[kind] ?? Component;

export function KindIcon({ kind, className = 'text-faint' }: { kind: string; className?: string }) {
  const Icon = getKindIcon(kind);
  return <Icon className={className} />;
}

type Named = FullEntityRef & { title?: string | null };
export const getDisplayName = (entity: Named) => entity.title || entity.name;

const INLINE_LINK =
  'inline-flex max-w-full min-w-0 items-center gap-2 rounded-sm align-top hover:text-accent';

export function EntityLink({ entity, className }: { entity: Named; className?: string }) {
  return (
    <Link
      to={toEntityPath(entity)}
      title={`${humanize(entity.kind)} ${entity.name}`}
      className={clsx(INLINE_LINK, 'font-medium', className)}
    >
      <KindIcon kind={entity.kind} />
      <span className="truncate">{getDisplayName(entity)}</span>
    </Link>
  );
}

export const toOwnedByPath = (owner: string) => `/catalog${toQueryString({ owner })}`;

/** Leads to a team's page, which lists what it owns even if no such team is known, or to what a person owns. */
export function OwnerLink({ owner }: { owner: string | null | undefined }) {
  if (!owner) return <span className="text-faint">No owner</span>;
  const { kind, namespace, name } = parseOwner(owner);
  const team = namespace === DEFAULT_NAMESPACE ? name : `${namespace}/${name}`;
  const to = kind === 'group' ? `/teams/${encodeURIComponent(team)}` : toOwnedByPath(owner);
  return (
    <Link to={to} title={name} className={INLINE_LINK}>
      <Avatar name={name} square={kind === 'group'} />
      <span className="truncate">{name}</span>
    </Link>
  );
}

const LIFECYCLE_TONES: Record<Lifecycle, StatusTone> = {
  experimental: 'accent',
  development: 'info',
  staging: 'info',
  production: 'success',
  deprecated: 'warning',
  end_of_life: 'neutral',
};

export function LifecycleStatus({ lifecycle }: { lifecycle: Lifecycle | null }) {
  return lifecycle && <Status tone={LIFECYCLE_TONES[lifecycle]}>{humanize(lifecycle)}</Status>;
}
