import { EntityDraft, type DeclaredRelation, type Link } from '../../schemas/entity.ts';
import { LIFECYCLES, type Kind, type Lifecycle, type RelationType } from '../../schemas/vocabulary.ts';
import {
  formatReference,
  keyOf,
  ownerKey,
  parseReference,
  type Identity,
  type Reference,
} from '../core/reference.ts';
import { didYouMean } from '../core/suggest.ts';
import { compact, entryOf, removeAt, valueAt, type Path } from '../core/values.ts';
import { isHttpUrl, violations } from '../platform/validation.ts';
import { matchWord } from './conform.ts';
import { quoted, type Checked, type Reading } from './reading.ts';

/** What a format's reader makes of a document. Without a kind and a name there is no entity. */
export type Sketch = Partial<EntityDraft>;

const LIFECYCLE_SYNONYMS: Record<string, Lifecycle> = {
  alpha: 'experimental',
  beta: 'experimental',
  poc: 'experimental',
  prototype: 'experimental',
  dev: 'development',
  planned: 'development',
  stage: 'staging',
  active: 'production',
  live: 'production',
  prod: 'production',
  stable: 'production',
  sunset: 'deprecated',
  archived: 'end_of_life',
  decommissioned: 'end_of_life',
  eol: 'end_of_life',
  retired: 'end_of_life',
};

export const lifecycleOf = (word: string): Lifecycle | undefined =>
  matchWord(word, LIFECYCLES) ?? entryOf(LIFECYCLE_SYNONYMS, word.toLowerCase());

/** For formats in which any word is a lawful lifecycle. */
export function readLifecycle(reading: Reading, path: Path): Lifecycle | undefined {
  const word = reading.written(path);
  const lifecycle = word ? lifecycleOf(word) : undefined;
  if (word && !lifecycle) {
    const problem = `${quoted(word)} is not a lifecycle that the catalog knows${didYouMean(word, LIFECYCLES)}`;
    reading.warn(path, problem, `Use one of: ${LIFECYCLES.join(', ')}.`);
  }
  return lifecycle;
}

/** For a kind or type that the format's schema forbids: only a strict reading refuses it. */
export function noteUnlistedKind(
  reading: Reading,
  path: Path,
  listed: readonly string[],
  readAs: Kind,
): void {
  const word = reading.written(path);
  if (word === undefined || matchWord(word, listed)) return;
  reading.excuse(path);
  const problem = `must be one of: ${listed.join(', ')}${didYouMean(word, listed)}`;
  if (reading.options.strict) reading.error(path, problem, 'Use one of those listed.');
  else reading.warn(path, problem, `Until it is changed, ${quoted(word)} is read as ${readAs}.`);
}

/** For a kind that the format allows and the catalog has no word for. */
export function noteUnknownKind(reading: Reading, word: string, known: readonly string[]): void {
  reading.warn(
    ['kind'],
    `${quoted(word)} is an unknown kind, and is read as component${didYouMean(word, known)}`,
  );
}

export const relationTo = (
  type: RelationType,
  written: string,
  defaults: Partial<Reference>,
): DeclaredRelation => ({
  type,
  target: formatReference(parseReference(written, defaults)),
});

/** The owner as written, unless the catalog would take that for somebody else. */
export const ownerRefFor = (written: string, meant: Identity): string =>
  ownerKey(written) === keyOf(meant) ? written : formatReference(meant);

/** The links that a browser may follow. One without a title is shown by its address. */
export const webLinks = (links: Checked<Link>[]): Link[] =>
  links.flatMap(({ title, url, icon, type }) =>
    url && isHttpUrl(url) ? [{ title: title?.length ? title : url.slice(0, 255), url, icon, type }] : [],
  );

const IDENTITY = ['kind', 'namespace', 'name'];

/** Where a field of the model is written in any of the formats. */
function placeOf(reading: Reading, field: string): Path {
  const key = field === 'owner_ref' ? 'owner' : field;
  const places = [
    ['service', { name: 'id', title: 'name' }[key] ?? key],
    ['metadata', key],
    ['spec', key],
    [key],
  ];
  return places.find((path) => valueAt(reading.value, path) !== undefined) ?? [];
}

/** Holds a sketch to the catalog's own rules, which some formats do not have, and drops what breaks them. */
export function finishDraft(reading: Reading, sketch: Sketch): EntityDraft | undefined {
  if (sketch.kind === undefined || sketch.name === undefined) return undefined;
  let draft = compact(sketch);
  // Each round takes out more: a bad value, then the item that needed it, then the whole field.
  for (let round = 0; ; round++) {
    const found = violations(EntityDraft, draft);
    if (found.length === 0) return draft as EntityDraft;
    if (round === 0) {
      for (const { path, message } of found)
        reading.report('error', placeOf(reading, String(path[0])), message);
    }
    if (found.some(({ path }) => IDENTITY.includes(String(path[0])))) return undefined;
    for (const { path } of found) removeAt(draft, path.slice(0, [path.length, 2][round] ?? 1));
    draft = compact(draft);
  }
}
