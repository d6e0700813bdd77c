import type { DocEntity, NavigationItem } from '../../../schemas/docs.ts';
import { toRepositoryScope } from '../../catalog/claim.ts';
import { loadCatalog, type Catalog } from '../../catalog/entity-index.ts';
import type { EntityRow } from '../../catalog/rows.ts';
import { toEntityKey } from '../../core/reference.ts';
import type { Context } from '../../platform/context.ts';
import { loadMirror, type ReplicaMirror } from '../../platform/replica/mirror.ts';
import {
  docReplica,
  toDocPath,
  toFileId,
  type CrawledDoc,
  type DocFacts,
  type DocRow,
  type WrittenDoc,
} from '../record.ts';
import { siteReplica, type DocBook, type DocSite } from './site.ts';
import { PageTree } from './written/page-tree.ts';

/** The entity that a doc belongs to, and the navigation that is shown beside it. */
export interface DocContext {
  entity: EntityRow | undefined;
  navigation: NavigationItem[];
}

export const toDocEntity = ({ entity: { id, kind, namespace, name, title } }: EntityRow): DocEntity => ({
  id,
  kind,
  namespace,
  name,
  title,
});

function dropEmptySections(items: NavigationItem[]): NavigationItem[] {
  const kept: NavigationItem[] = [];
  for (const item of items.toReversed())
    if (item.url || item.depth < (kept.at(-1)?.depth ?? 0)) kept.push(item);
  return kept.reverse();
}

/** All docs, as this instance has them in memory. */
export class DocLibrary {
  readonly pages: PageTree;

  constructor(
    readonly catalog: Catalog,
    readonly docs: ReplicaMirror<DocRow>,
    readonly sites: ReplicaMirror<DocSite>,
  ) {
    this.pages = docs.view(PageTree);
  }

  findSite(doc: CrawledDoc): DocSite | undefined {
    return this.sites.entries.get(toRepositoryScope(doc.repository_id));
  }

  findEntity(book: DocBook): EntityRow | undefined {
    return this.catalog.byKey(book.entity_keys[0] ?? '');
  }

  listBookDocs({ repository }: DocSite, { outline }: DocBook): NavigationItem[] {
    const items = outline.flatMap(({ depth, title, path, url, severity }): NavigationItem[] => {
      const item = { depth, source: 'repository' as const, severity };
      if (!path) return [{ ...item, title: title ?? '', id: null, url: url ?? null }];
      const doc = this.docs.entries.get(toFileId(repository.id, path));
      return doc ? [{ ...item, title: title ?? doc.title, id: doc.id, url: toDocPath(doc.id) }] : [];
    });
    return dropEmptySections(items);
  }

  /** An entity's navigation: the docs of its repository, then those written in the portal. */
  listEntityDocs({ entity, sources }: EntityRow): NavigationItem[] {
    const key = toEntityKey(entity);
    const [crawled = []] = sources.flatMap(({ scope }) => {
      const site = this.sites.entries.get(scope);
      const book = site?.books.find(({ entity_keys }) => entity_keys.includes(key));
      return site && book ? [this.listBookDocs(site, book)] : [];
    });
    return [
      ...crawled,
      ...this.pages.listByEntity(entity.id).flatMap((top) => this.pages.buildNavigation(top)),
    ];
  }

  /** A crawled doc may belong to several entities, of which `entityId` chooses one. */
  getContext(doc: DocFacts, entityId?: string): DocContext {
    return doc.source === 'portal' ? this.getWrittenContext(doc) : this.getCrawledContext(doc, entityId);
  }

  private getWrittenContext(doc: WrittenDoc): DocContext {
    const top = this.pages.getTop(doc);
    const entity = this.catalog.byId(top.entity_id ?? '');
    return { entity, navigation: entity ? this.listEntityDocs(entity) : this.pages.buildNavigation(top) };
  }

  private getCrawledContext(doc: CrawledDoc, entityId = ''): DocContext {
    const site = this.findSite(doc);
    const book = site?.books.find(({ outline }) => outline.some(({ path }) => path === doc.path));
    for (const entity of [this.catalog.byId(entityId), book && this.findEntity(book)]) {
      const navigation = entity ? this.listEntityDocs(entity) : [];
      if (navigation.some(({ id }) => id === doc.id)) return { entity, navigation };
    }
    return { entity: undefined, navigation: site && book ? this.listBookDocs(site, book) : [] };
  }
}

export async function loadLibrary(ctx: Context): Promise<DocLibrary> {
  return new DocLibrary(
    ...(await Promise.all([loadCatalog(ctx), loadMirror(ctx, docReplica), loadMirror(ctx, siteReplica)])),
  );
}
