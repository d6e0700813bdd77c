import type { EntityDraft } from '../../../schemas/entity.ts';
import { toEntityKey } from '../../core/reference.ts';
import type { Mapping } from '../../core/values.ts';
import type { ManifestReadOptions } from '../../formats/includes.ts';
import { readManifest } from '../../formats/read.ts';
import { toDocument, writeManifests } from '../../formats/write.ts';
import { patchYaml } from './patch-yaml.ts';
import { digestVersion } from './version.ts';

/** New versions by key. Undefined takes an entity out. */
export type EntityEdits = ReadonlyMap<string, EntityDraft | undefined>;

const DOCUMENT_START = /(?=^---(?:[ \t]|$))/m;

const parseDrafts = async (text: string, options: ManifestReadOptions) =>
  (await readManifest(text, { ...options, strict: true, expected: true })).entities.map(({ draft }) => draft);

/** Least invasive first: only the change, in the document's own format, then the whole document in ours. */
function* listRewrites(text: string, before: EntityDraft, after: EntityDraft) {
  const own = before.origin?.format;
  // Gantry's and ForgePortal's documents share most of their keys with ours.
  for (const format of own === 'backstage' || own === 'shoehorn'
    ? ([own, 'portico'] as const)
    : (['portico'] as const)) {
    const render = (draft: EntityDraft) =>
      toDocument({ ...draft, origin: draft.origin ?? before.origin }, format);
    yield patchYaml(text, render(after) as Mapping, render(before) as Mapping);
  }
  yield patchYaml(text, toDocument(after, 'portico') as Mapping);
}

async function editDocument(text: string, edits: EntityEdits, options: ManifestReadOptions): Promise<string> {
  const drafts = await parseDrafts(text, options);
  if (!drafts.some((draft) => edits.has(toEntityKey(draft)))) return text;
  const wanted = drafts.flatMap((draft) =>
    edits.has(toEntityKey(draft)) ? (edits.get(toEntityKey(draft)) ?? []) : draft,
  );
  const [[before], [after]] = [drafts, wanted];
  if (!before || !after) return '';
  for (const candidate of drafts.length === 1 ? listRewrites(text, before, after) : []) {
    const [readBack] = candidate ? await parseDrafts(candidate, options) : [];
    if (candidate && digestVersion(readBack) === digestVersion(after)) return candidate;
  }
  return (text.startsWith('---') ? '---\n' : '') + writeManifests(wanted, 'portico');
}

/** A file with some of its entities changed. A rewriting is used only if it reads back as exactly that change. */
export async function editFile(
  text: string,
  edits: EntityEdits,
  options: ManifestReadOptions,
): Promise<string> {
  const documents = text.replaceAll('\r\n', '\n').split(DOCUMENT_START);
  const edited = (
    await Promise.all(documents.map((document) => editDocument(document, edits, options)))
  ).join('');
  return text.includes('\r\n') ? edited.replaceAll('\n', '\r\n') : edited;
}
