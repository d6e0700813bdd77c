import { isDeepStrictEqual } from 'node:util';
import type { EntityDraft } from '../../schemas/entity.ts';
import type { Diagnostic, ManifestConversion, OutputFormat } from '../../schemas/manifest-api.ts';
import { foldCase, toEntityKey, toOwnerKey } from '../core/reference.ts';
import { getValueAt, isList, isMapping } from '../core/values.ts';
import { invalid } from '../platform/errors.ts';
import type { ManifestReadOptions } from './includes.ts';
import { readManifest, type ManifestEntity } from './read.ts';
import { createFileDiagnostic, listDiagnostics, toVerdict } from './validate.ts';
import { writeManifests } from './write.ts';

const COMPARED_FIELDS = [
  'kind',
  'namespace',
  'name',
  'title',
  'description',
  'type',
  'tier',
  'lifecycle',
  'tags',
  'labels',
  'annotations',
  'scm',
] as const;

/** A mapping may gain entries without losing anything. */
function isLost(said: unknown, kept: unknown): boolean {
  if (isMapping(said)) return Object.keys(said).some((key) => isLost(said[key], getValueAt(kept, [key])));
  return said !== undefined && !isDeepStrictEqual(said, kept ?? (isList(said) ? [] : null));
}

/** The fields of `before` that `after` lacks or has changed. */
function listLostFields(before: EntityDraft, after: EntityDraft): string[] {
  const listTypes = ({ relations = [] }: EntityDraft) => relations.map(({ type }) => type).sort();
  return [
    ...COMPARED_FIELDS.filter((field) => isLost(before[field], after[field])),
    ...(toOwnerKey(before.owner_ref ?? '') === toOwnerKey(after.owner_ref ?? '') ? [] : ['owner']),
    ...(isLost(listTypes(before), listTypes(after)) ? ['relations'] : []),
    ...Object.entries(before.spec ?? {})
      .filter(([key, value]) => isLost(value, after.spec?.[key]))
      .map(([key]) => `spec.${key}`),
  ];
}

/** Found by reading each converted entity back, so that the list cannot drift from what the writers do. */
async function findLosses(entities: ManifestEntity[], format: OutputFormat): Promise<Diagnostic[]> {
  const losses: Diagnostic[] = [];
  const taken = new Set<string>();
  for (const { draft, line } of entities) {
    const after = (await readManifest(writeManifests([draft], format))).entities[0]?.draft ?? draft;
    const warn = (message: string) => losses.push({ ...createFileDiagnostic('warning', message), line });
    const lost = listLostFields(draft, after);
    if (lost.length)
      warn(`The ${format} format changes or leaves out these of ${draft.name}: ${lost.join(', ')}`);
    const identity =
      format === 'shoehorn'
        ? foldCase(after.name)
        : toEntityKey({ ...after, kind: after.origin?.kind ?? after.kind });
    if (taken.has(identity))
      warn(`In the ${format} format, ${draft.name} has the same name as an earlier entity`);
    taken.add(identity);
  }
  return losses;
}

/** Rewrites a file in another format. Throws a 400 rather than give a file that lacks one of the entities. */
export async function convertManifest(
  content: string | Uint8Array,
  format: OutputFormat,
  options: ManifestReadOptions = {},
): Promise<ManifestConversion> {
  const file = await readManifest(content, { ...options, expected: true });
  const { errors, warnings } = toVerdict(listDiagnostics(file, options.strict ?? false));
  const [first] = errors;
  if (first) throw invalid(`The file cannot be converted: line ${first.line}: ${first.message}`, errors);
  if (file.entities.length === 0) {
    throw invalid(
      `There is no entity to convert: ${warnings[0]?.message ?? 'the file only points to other files'}`,
      warnings,
    );
  }
  const unfollowed = file.locations.map(({ pattern, line }) => ({
    ...createFileDiagnostic('warning', `The Location of ${pattern} is left out`, 'Convert that file too.'),
    line,
  }));
  return {
    format,
    content: writeManifests(
      file.entities.map(({ draft }) => draft),
      format,
    ),
    entities: file.entities.length,
    warnings: [
      ...warnings,
      ...unfollowed,
      ...(format === 'portico' ? [] : await findLosses(file.entities, format)),
    ],
  };
}
