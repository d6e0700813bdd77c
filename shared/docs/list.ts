import type { Page } from '../../schemas/common.ts';
import type {
  DocCollection,
  DocCollectionQuery,
  DocListQuery,
  DocSummary,
  NavigationItem,
} from '../../schemas/docs.ts';
import { rowById } from '../catalog/lookup.ts';
import type { EntityRow } from '../catalog/rows.ts';
import type { Context } from '../platform/context.ts';
import { mapPage, pageOf } from '../platform/paging.ts';
import { byRank } from '../search/matches.ts';
import { snippetOf } from '../search/snippet.ts';
import { simplify } from '../search/words.ts';
import { docEntity, libraryOf, type Library } from './library.ts';
import { summaryOfDoc } from './read.ts';
import { docPath, type DocRow } from './record.ts';
import { DocIndex } from './search-source.ts';

const docsIn = ({ docs }: Library, navigation: NavigationItem[]) =>
  navigation.flatMap(({ id }) => docs.entries.get(id ?? '') ?? []);

const newestFirst = (a: DocRow, b: DocRow) =>
  (a.updated_at === b.updated_at ? a.id < b.id : a.updated_at > b.updated_at) ? -1 : 1;

/** By relevance when there is `q`; else an entity's in reading order; else the newest first. */
export async function listDocs(ctx: Context, query: DocListQuery): Promise<Page<DocSummary>> {
  const { q, entity_id, repository, source } = query;
  const library = await libraryOf(ctx);
  let docs = entity_id ? docsIn(library, library.ofEntity(await rowById(ctx, entity_id))) : undefined;
  if (q?.trim()) {
    const allowed = docs && new Set(docs);
    const matches = library.docs.view(DocIndex).search(q).all.sort(byRank);
    docs = matches.map(({ value }) => value).filter((doc) => allowed?.has(doc) ?? true);
  }
  const isWanted = (doc: DocRow) =>
    (!source || doc.source === source) &&
    (!repository ||
      (doc.source === 'repository' && doc.repository.toLowerCase() === repository.toLowerCase()));
  const found =
    docs?.filter(isWanted) ?? [...library.docs.entries.values()].filter(isWanted).sort(newestFirst);
  return mapPage(pageOf(found, query), summaryOfDoc);
}

/** A collection whose pages are only looked up if it is shown. */
interface Candidate {
  title: string;
  repository: string | null;
  entity: EntityRow | undefined;
  navigation: () => NavigationItem[];
}

/** One for each part of a repository that has docs, and one for each tree of pages that stands apart from those. */
function* candidatesOf(library: Library): Generator<Candidate> {
  const shown = new Set<EntityRow | undefined>();
  const ofEntity = (entity: EntityRow, repository: string | null): Candidate => {
    shown.add(entity);
    return {
      title: entity.entity.title ?? entity.entity.name,
      repository,
      entity,
      navigation: () => library.ofEntity(entity),
    };
  };
  for (const site of library.sites.entries.values()) {
    const repository = site.repository.full_name;
    const placed = new Set<string | undefined>([undefined]);
    for (const book of site.books) {
      if (book.outline.every(({ path }) => placed.has(path))) continue;
      for (const { path } of book.outline) placed.add(path);
      const entity = library.entityOf(book);
      const title = book.folder ? `${repository}/${book.folder}` : repository;
      yield entity && !shown.has(entity)
        ? ofEntity(entity, repository)
        : { title, repository, entity: undefined, navigation: () => library.ofBook(site, book) };
    }
  }
  for (const top of library.pages.tops()) {
    const entity = library.catalog.byId(top.entity_id ?? '');
    if (!entity)
      yield { title: top.title, repository: null, entity, navigation: () => library.pages.navigation(top) };
    else if (!shown.has(entity)) yield ofEntity(entity, null);
  }
}

/** In order of title. */
export async function listCollections(ctx: Context, query: DocCollectionQuery): Promise<Page<DocCollection>> {
  const library = await libraryOf(ctx);
  const words = simplify(query.q ?? '').split(/\s+/);
  const found = [...candidatesOf(library)]
    .map((each) => ({
      ...each,
      key: simplify(`${each.title} ${each.repository ?? ''} ${each.entity?.entity.name ?? ''}`),
    }))
    .filter(({ key }) => words.every((word) => key.includes(word)))
    .sort((a, b) => (a.key < b.key ? -1 : 1));
  const { data, pagination } = pageOf(found, query);
  const collections = data.flatMap(({ title, repository, entity, navigation }) => {
    const docs = docsIn(library, navigation());
    const [first] = docs;
    if (!first) return [];
    return {
      title,
      url: docPath(first.id),
      excerpt: snippetOf(entity?.entity.description ?? first.text, []).snippet,
      repository,
      entity: entity ? docEntity(entity) : null,
      pages: docs.length,
      updated_at: (docs.sort(newestFirst)[0] ?? first).updated_at,
    };
  });
  return { data: collections, pagination };
}
