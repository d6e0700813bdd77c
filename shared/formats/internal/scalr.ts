import type { DeclaredRelation } from '../../../schemas/entity.ts';
import { ScalrManifest } from '../../../schemas/manifests/scalr.ts';
import { DEFAULT_NAMESPACE } from '../../../schemas/vocabulary.ts';
import { dropIfEmpty, isMapping } from '../../core/values.ts';
import { readLifecycle, toRelation, type PartialDraft } from '../draft.ts';
import type { ManifestReading } from '../reading.ts';

const DEPENDENCY_LISTS = [
  { key: 'apps', type: 'dependsOn', kind: undefined },
  { key: 'services', type: 'dependsOn', kind: undefined },
  { key: 'events_publish', type: 'publishesTo', kind: 'topic' },
  { key: 'events_subscribe', type: 'subscribesTo', kind: 'topic' },
] as const;

/** `dependencies` holds lists of slugs or of `{slug}` entries. A bare list is of apps. */
function readRelations(dependencies: unknown): DeclaredRelation[] {
  const lists = isMapping(dependencies) ? dependencies : { apps: dependencies };
  return DEPENDENCY_LISTS.flatMap(({ key, type, kind }) =>
    [lists[key]].flat().flatMap((item) => {
      const slug = isMapping(item) ? (item.slug ?? item.name) : item;
      return typeof slug === 'string' && slug ? [toRelation(type, slug, { kind })] : [];
    }),
  );
}

export function readScalr(reading: ManifestReading): PartialDraft {
  const { manifest_version, slug, name, kind, description, owner, icon, color, hub, lifecycle, ...data } =
    reading.check(ScalrManifest);
  const app = {
    url: data.routing?.url,
    subdomain: data.routing?.subdomain,
    icon,
    color,
    category: hub?.category,
    order: hub?.order,
    visible: hub?.visible,
    required_groups: data.auth?.required_groups,
  };
  return {
    kind: 'service',
    namespace: DEFAULT_NAMESPACE,
    name: slug,
    title: name,
    description,
    type: kind,
    lifecycle: readLifecycle(reading, ['lifecycle', 'status']),
    owner_ref: owner,
    spec: { ...data, app },
    relations: dropIfEmpty(readRelations(data.dependencies)),
    origin: { format: 'scalr', api_version: manifest_version?.toString(), kind: kind ?? 'app' },
  };
}
