import { FORGEPORTAL_KINDS, ForgePortalManifest } from '../../../schemas/manifests/forgeportal.ts';
import { DEFAULT_NAMESPACE } from '../../../schemas/vocabulary.ts';
import { dropIfEmpty, omit } from '../../core/values.ts';
import { isHttpUrl } from '../../platform/validation.ts';
import { readLifecycle, reportUnlistedKind, toRelation, toWebLinks, type PartialDraft } from '../draft.ts';
import type { ManifestReading } from '../reading.ts';

const RELATION_FIELDS = [
  { type: 'dependsOn', kind: undefined, title: 'Dependency' },
  { type: 'providesApi', kind: 'api', title: 'Provided API' },
  { type: 'consumesApi', kind: 'api', title: 'Consumed API' },
] as const;

export function readForgePortal(reading: ManifestReading): PartialDraft {
  const word = reading.getWritten(['kind']);
  reportUnlistedKind(reading, ['kind'], FORGEPORTAL_KINDS, 'component');
  const { apiVersion, kind, metadata = {}, spec = {} } = reading.check(ForgePortalManifest, 'warning');
  if (!word) return {};

  const { links = [], namespace = DEFAULT_NAMESPACE, ...described } = metadata;
  const targets = RELATION_FIELDS.flatMap((field) =>
    (spec[field.type] ?? []).flatMap((target) => ({ ...field, target })),
  );
  return {
    kind: kind ?? 'component',
    namespace,
    ...described,
    type: spec.type ?? (kind ? undefined : word),
    lifecycle: readLifecycle(reading, ['spec', 'lifecycle']),
    owner_ref: spec.owner,
    // A target that is an address names no entity, so it becomes a link.
    links: dropIfEmpty([
      ...toWebLinks(links),
      ...toWebLinks(targets.map(({ title, target }) => ({ title, url: target }))),
    ]),
    spec: dropIfEmpty(omit(spec, ['type', 'owner', 'lifecycle', ...RELATION_FIELDS.map(({ type }) => type)])),
    relations: dropIfEmpty(
      targets
        .filter(({ target }) => !isHttpUrl(target))
        .map((each) => toRelation(each.type, each.target, { kind: each.kind, namespace })),
    ),
    origin: { format: 'forgeportal', api_version: apiVersion, kind: kind ?? word },
  };
}
