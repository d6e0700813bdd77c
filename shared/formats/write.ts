import type { EntityDraft } from '../../schemas/entity.ts';
import type { OutputFormat } from '../../schemas/manifest-api.ts';
import { toBackstageEntity } from './internal/backstage/write.ts';
import { toPorticoDocument } from './internal/portico/write.ts';
import { toShoehornManifest } from './internal/shoehorn/write.ts';
import { toYaml } from './yaml.ts';

export { toBackstageKind, toBackstageRef } from './internal/backstage/references.ts';
export { toBackstageEntity } from './internal/backstage/write.ts';

const WRITERS: Record<OutputFormat, (draft: EntityDraft) => object> = {
  portico: toPorticoDocument,
  backstage: toBackstageEntity,
  shoehorn: toShoehornManifest,
};

/** One entity as a plain document. Only `portico` keeps all of it. */
export const toDocument = (draft: EntityDraft, format: OutputFormat): object => WRITERS[format](draft);

/** A YAML file that holds all of `drafts`. */
export function writeManifests(drafts: readonly EntityDraft[], format: OutputFormat): string {
  const documents = drafts.map((draft) => toDocument(draft, format));
  if (format === 'shoehorn' && documents.length > 1) return toYaml({ services: documents });
  return documents.map(toYaml).join('---\n');
}
