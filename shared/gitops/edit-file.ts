import type { EntityDraft } from '../../schemas/entity.ts';
import { keyOf } from '../core/reference.ts';
import type { Mapping } from '../core/values.ts';
import type { ReadOptions } from '../formats/includes.ts';
import { readManifest } from '../formats/read.ts';
import { toDocument, writeManifests } from '../formats/write.ts';
import { patchYaml } from './patch-yaml.ts';
import { versionDigest } from './version.ts';

/** New versions by key. Undefined takes an entity out. */
export type Edits = ReadonlyMap<string, EntityDraft | undefined>;

const DOCUMENT_START = /(?=^---(?:[ \t]|$))/m;

const draftsIn = async (text: string, options: ReadOptions) =>
  (await readManifest(text, { ...options, strict: true, expected: true })).entities.map(({ draft }) => draft);

/** The gentlest first: the change alone, in the document's own format, and then all of it in ours. */
function* rewritings(text: string, before: EntityDraft, after: EntityDraft) {
  const own = before.origin?.format;
  // Gantry's and ForgePortal's documents share most of their keys with ours.
  for (const format of own === 'backstage' || own === 'shoehorn'
    ? ([own, 'portico'] as const)
    : (['portico'] as const)) {
    const written = (draft: EntityDraft) =>
      toDocument({ ...draft, origin: draft.origin ?? before.origin }, format);
    yield patchYaml(text, written(after) as Mapping, written(before) as Mapping);
  }
  yield patchYaml(text, toDocument(after, 'portico') as Mapping);
}

async function editDocument(text: string, edits: Edits, options: ReadOptions): Promise<string> {
  const drafts = await draftsIn(text, options);
  if (!drafts.some((draft) => edits.has(keyOf(draft)))) return text;
  const wanted = drafts.flatMap((draft) =>
    edits.has(keyOf(draft)) ? (edits.get(keyOf(draft)) ?? []) : draft,
  );
  const [[before], [after]] = [drafts, wanted];
  if (!before || !after) return '';
  for (const candidate of drafts.length === 1 ? rewritings(text, before, after) : []) {
    const [readBack] = candidate ? await draftsIn(candidate, options) : [];
    if (candidate && versionDigest(readBack) === versionDigest(after)) return candidate;
  }
  return (text.startsWith('---') ? '---\n' : '') + writeManifests(wanted, 'portico');
}

/** A file with some of its entities changed. A rewriting is used only if it reads back as exactly that change. */
export async function editFile(text: string, edits: Edits, options: ReadOptions): Promise<string> {
  const documents = text.replaceAll('\r\n', '\n').split(DOCUMENT_START);
  const edited = (
    await Promise.all(documents.map((document) => editDocument(document, edits, options)))
  ).join('');
  return text.includes('\r\n') ? edited.replaceAll('\n', '\r\n') : edited;
}
