import type { DocEntity, NavigationItem } from '../../schemas/docs.ts';
import { repositoryScope } from '../catalog/claim.ts';
import { catalogOf, type Catalog } from '../catalog/entity-index.ts';
import type { EntityRow } from '../catalog/rows.ts';
import { keyOf } from '../core/reference.ts';
import type { Context } from '../platform/context.ts';
import { mirrorOf, type Mirror } from '../platform/replica/mirror.ts';
import {
  docPath,
  docReplica,
  fileId,
  type CrawledDoc,
  type DocFacts,
  type DocRow,
  type WrittenDoc,
} from './record.ts';
import { siteReplica, type Book, type Site } from './site.ts';
import { PageTree } from './written/page-tree.ts';

/** Where a doc stands: whose it is, and what stands beside it. */
export interface Setting {
  entity: EntityRow | undefined;
  navigation: NavigationItem[];
}

export const docEntity = ({ entity: { id, kind, namespace, name, title } }: EntityRow): DocEntity => ({
  id,
  kind,
  namespace,
  name,
  title,
});

function withoutEmptySections(items: NavigationItem[]): NavigationItem[] {
  const kept: NavigationItem[] = [];
  for (const item of items.toReversed())
    if (item.url || item.depth < (kept.at(-1)?.depth ?? 0)) kept.push(item);
  return kept.reverse();
}

/** All docs, as this instance has them in memory. */
export class Library {
  readonly pages: PageTree;

  constructor(
    readonly catalog: Catalog,
    readonly docs: Mirror<DocRow>,
    readonly sites: Mirror<Site>,
  ) {
    this.pages = docs.view(PageTree);
  }

  siteOf(doc: CrawledDoc): Site | undefined {
    return this.sites.entries.get(repositoryScope(doc.repository_id));
  }

  entityOf(book: Book): EntityRow | undefined {
    return this.catalog.byKey(book.entity_keys[0] ?? '');
  }

  ofBook({ repository }: Site, { outline }: Book): NavigationItem[] {
    const items = outline.flatMap(({ depth, title, path, url, severity }): NavigationItem[] => {
      const item = { depth, source: 'repository' as const, severity };
      if (!path) return [{ ...item, title: title ?? '', id: null, url: url ?? null }];
      const doc = this.docs.entries.get(fileId(repository.id, path));
      return doc ? [{ ...item, title: title ?? doc.title, id: doc.id, url: docPath(doc.id) }] : [];
    });
    return withoutEmptySections(items);
  }

  /** Those of its repository, then those written in the portal. */
  ofEntity({ entity, sources }: EntityRow): NavigationItem[] {
    const key = keyOf(entity);
    const [crawled = []] = sources.flatMap(({ scope }) => {
      const site = this.sites.entries.get(scope);
      const book = site?.books.find(({ entity_keys }) => entity_keys.includes(key));
      return site && book ? [this.ofBook(site, book)] : [];
    });
    return [...crawled, ...this.pages.ofEntity(entity.id).flatMap((top) => this.pages.navigation(top))];
  }

  /** A crawled doc may belong to several entities, of which `entityId` chooses one. */
  settingOf(doc: DocFacts, entityId?: string): Setting {
    return doc.source === 'portal' ? this.writtenSetting(doc) : this.crawledSetting(doc, entityId);
  }

  private writtenSetting(doc: WrittenDoc): Setting {
    const top = this.pages.topOf(doc);
    const entity = this.catalog.byId(top.entity_id ?? '');
    return { entity, navigation: entity ? this.ofEntity(entity) : this.pages.navigation(top) };
  }

  private crawledSetting(doc: CrawledDoc, entityId = ''): Setting {
    const site = this.siteOf(doc);
    const book = site?.books.find(({ outline }) => outline.some(({ path }) => path === doc.path));
    for (const entity of [this.catalog.byId(entityId), book && this.entityOf(book)]) {
      const navigation = entity ? this.ofEntity(entity) : [];
      if (navigation.some(({ id }) => id === doc.id)) return { entity, navigation };
    }
    return { entity: undefined, navigation: site && book ? this.ofBook(site, book) : [] };
  }
}

export async function libraryOf(ctx: Context): Promise<Library> {
  return new Library(
    ...(await Promise.all([catalogOf(ctx), mirrorOf(ctx, docReplica), mirrorOf(ctx, siteReplica)])),
  );
}
