import { EntityDraft, type CatalogLink, type DeclaredRelation } from '../../schemas/entity.ts';
import { LIFECYCLES, type Kind, type Lifecycle, type RelationType } from '../../schemas/vocabulary.ts';
import {
  formatReference,
  parseReference,
  toEntityKey,
  toOwnerKey,
  type EntityRef,
  type FullEntityRef,
} from '../core/reference.ts';
import { formatSuggestion } from '../core/suggest.ts';
import { compact, getOwn, getValueAt, removeAt, type ValuePath } from '../core/values.ts';
import { isHttpUrl, listViolations } from '../platform/validation.ts';
import { matchWord } from './conform.ts';
import { quoteText, type CheckedValue, type ManifestReading } from './reading.ts';

/** What a format's reader makes of a document. Without a kind and a name there is no entity. */
export type PartialDraft = Partial<EntityDraft>;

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

export const parseLifecycle = (word: string): Lifecycle | undefined =>
  matchWord(word, LIFECYCLES) ?? getOwn(LIFECYCLE_SYNONYMS, word.toLowerCase());

/** For formats that allow any word as a lifecycle, so an unknown one is only a warning. */
export function readLifecycle(reading: ManifestReading, path: ValuePath): Lifecycle | undefined {
  const word = reading.getWritten(path);
  const lifecycle = word ? parseLifecycle(word) : undefined;
  if (word && !lifecycle) {
    const problem = `${quoteText(word)} is not a lifecycle that the catalog knows${formatSuggestion(word, LIFECYCLES)}`;
    reading.warn(path, problem, `Use one of: ${LIFECYCLES.join(', ')}.`);
  }
  return lifecycle;
}

/** For a kind or type that the format's schema forbids: only a strict reading refuses it. */
export function reportUnlistedKind(
  reading: ManifestReading,
  path: ValuePath,
  listed: readonly string[],
  readAs: Kind,
): void {
  const word = reading.getWritten(path);
  if (word === undefined || matchWord(word, listed)) return;
  reading.markReported(path);
  const problem = `must be one of: ${listed.join(', ')}${formatSuggestion(word, listed)}`;
  if (reading.options.strict) reading.error(path, problem, 'Use one of those listed.');
  else reading.warn(path, problem, `Until it is changed, ${quoteText(word)} is read as ${readAs}.`);
}

/** For a kind that the format allows and the catalog has no word for. */
export function reportUnknownKind(reading: ManifestReading, word: string, known: readonly string[]): void {
  reading.warn(
    ['kind'],
    `${quoteText(word)} is an unknown kind, and is read as component${formatSuggestion(word, known)}`,
  );
}

export const toRelation = (
  type: RelationType,
  written: string,
  defaults: Partial<EntityRef>,
): DeclaredRelation => ({
  type,
  target: formatReference(parseReference(written, defaults)),
});

/** The owner as written, unless the catalog would take that for somebody else. */
export const toOwnerRef = (written: string, meant: FullEntityRef): string =>
  toOwnerKey(written) === toEntityKey(meant) ? written : formatReference(meant);

/** The links that a browser may follow. One without a title is shown by its address. */
export const toWebLinks = (links: CheckedValue<CatalogLink>[]): CatalogLink[] =>
  links.flatMap(({ title, url, icon, type }) =>
    url && isHttpUrl(url) ? [{ title: title?.length ? title : url.slice(0, 255), url, icon, type }] : [],
  );

const IDENTITY = ['kind', 'namespace', 'name'];

/** Where a field of the model is written in any of the formats. */
function findFieldPath(reading: ManifestReading, field: string): ValuePath {
  const key = field === 'owner_ref' ? 'owner' : field;
  const places = [
    ['service', { name: 'id', title: 'name' }[key] ?? key],
    ['metadata', key],
    ['spec', key],
    [key],
  ];
  return places.find((path) => getValueAt(reading.value, path) !== undefined) ?? [];
}

/** Validates a partial draft by the catalog's own rules, which some formats lack, and drops what breaks them. */
export function finishDraft(reading: ManifestReading, sketch: PartialDraft): EntityDraft | undefined {
  if (sketch.kind === undefined || sketch.name === undefined) return undefined;
  let draft = compact(sketch);
  // Each round takes out more: a bad value, then the item that needed it, then the whole field.
  for (let round = 0; ; round++) {
    const found = listViolations(EntityDraft, draft);
    if (found.length === 0) return draft as EntityDraft;
    if (round === 0) {
      for (const { path, message } of found)
        reading.report('error', findFieldPath(reading, String(path[0])), message);
    }
    if (found.some(({ path }) => IDENTITY.includes(String(path[0])))) return undefined;
    for (const { path } of found) removeAt(draft, path.slice(0, [path.length, 2][round] ?? 1));
    draft = compact(draft);
  }
}
