import type { Page } from '../../schemas/common.ts';
import type {
  DocCollection,
  DocCollectionQuery,
  DocListQuery,
  DocSummary,
  NavigationItem,
} from '../../schemas/docs.ts';
import { loadRowById } from '../catalog/lookup.ts';
import type { EntityRow } from '../catalog/rows.ts';
import type { Context } from '../platform/context.ts';
import { mapPage, toPage } from '../platform/paging.ts';
import { compareByRank } from '../search/matches.ts';
import { buildSnippet } from '../search/snippet.ts';
import { simplifyText } from '../search/words.ts';
import { loadLibrary, toDocEntity, type DocLibrary } from './internal/library.ts';
import { toDocSummary } from './read.ts';
import { toDocPath, type DocRow } from './record.ts';
import { DocIndex } from './search-source.ts';

const getDocs = ({ docs }: DocLibrary, navigation: NavigationItem[]) =>
  navigation.flatMap(({ id }) => docs.entries.get(id ?? '') ?? []);

const compareNewestFirst = (a: DocRow, b: DocRow) =>
  (a.updated_at === b.updated_at ? a.id < b.id : a.updated_at > b.updated_at) ? -1 : 1;

/** By relevance when there is `q`; else an entity's in reading order; else the newest first. */
export async function listDocs(ctx: Context, query: DocListQuery): Promise<Page<DocSummary>> {
  const { q, entity_id, repository, source } = query;
  const library = await loadLibrary(ctx);
  let docs = entity_id
    ? getDocs(library, library.listEntityDocs(await loadRowById(ctx, entity_id)))
    : undefined;
  if (q?.trim()) {
    const allowed = docs && new Set(docs);
    const matches = library.docs.view(DocIndex).search(q).all.sort(compareByRank);
    docs = matches.map(({ value }) => value).filter((doc) => allowed?.has(doc) ?? true);
  }
  const isWanted = (doc: DocRow) =>
    (!source || doc.source === source) &&
    (!repository ||
      (doc.source === 'repository' && doc.repository.toLowerCase() === repository.toLowerCase()));
  const found =
    docs?.filter(isWanted) ?? [...library.docs.entries.values()].filter(isWanted).sort(compareNewestFirst);
  return mapPage(toPage(found, query), toDocSummary);
}

/** A collection whose pages are only looked up if it is shown. */
interface Candidate {
  title: string;
  repository: string | null;
  entity: EntityRow | undefined;
  navigation: () => NavigationItem[];
}

/** One for each part of a repository that has docs, and one for each tree of pages that stands apart from those. */
function* listCandidates(library: DocLibrary): Generator<Candidate> {
  const shown = new Set<EntityRow | undefined>();
  const toCandidate = (entity: EntityRow, repository: string | null): Candidate => {
    shown.add(entity);
    return {
      title: entity.entity.title ?? entity.entity.name,
      repository,
      entity,
      navigation: () => library.listEntityDocs(entity),
    };
  };
  for (const site of library.sites.entries.values()) {
    const repository = site.repository.full_name;
    const placed = new Set<string | undefined>([undefined]);
    for (const book of site.books) {
      if (book.outline.every(({ path }) => placed.has(path))) continue;
      for (const { path } of book.outline) placed.add(path);
      const entity = library.findEntity(book);
      const title = book.folder ? `${repository}/${book.folder}` : repository;
      yield entity && !shown.has(entity)
        ? toCandidate(entity, repository)
        : { title, repository, entity: undefined, navigation: () => library.listBookDocs(site, book) };
    }
  }
  for (const top of library.pages.listTops()) {
    const entity = library.catalog.byId(top.entity_id ?? '');
    if (!entity)
      yield {
        title: top.title,
        repository: null,
        entity,
        navigation: () => library.pages.buildNavigation(top),
      };
    else if (!shown.has(entity)) yield toCandidate(entity, null);
  }
}

/** In order of title. */
export async function listCollections(ctx: Context, query: DocCollectionQuery): Promise<Page<DocCollection>> {
  const library = await loadLibrary(ctx);
  const words = simplifyText(query.q ?? '').split(/\s+/);
  const found = [...listCandidates(library)]
    .map((each) => ({
      ...each,
      key: simplifyText(`${each.title} ${each.repository ?? ''} ${each.entity?.entity.name ?? ''}`),
    }))
    .filter(({ key }) => words.every((word) => key.includes(word)))
    .sort((a, b) => (a.key < b.key ? -1 : 1));
  const { data, pagination } = toPage(found, query);
  const collections = data.flatMap(({ title, repository, entity, navigation }) => {
    const docs = getDocs(library, navigation());
    const [first] = docs;
    if (!first) return [];
    return {
      title,
      url: toDocPath(first.id),
      excerpt: buildSnippet(entity?.entity.description ?? first.text, []).snippet,
      repository,
      entity: entity ? toDocEntity(entity) : null,
      pages: docs.length,
      updated_at: (docs.sort(compareNewestFirst)[0] ?? first).updated_at,
    };
  });
  return { data: collections, pagination };
}
