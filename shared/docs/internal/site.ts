import { toRepositoryScope } from '../../catalog/claim.ts';
import type { Repository } from '../../core/repository.ts';
import { defineReplica } from '../../platform/replica/log.ts';
import { defineCollection } from '../../platform/store/collection.ts';

/** A file, an outside link, or with neither, the heading of a section. A file with no title here shows its own. */
export interface OutlineItem {
  depth: number;
  title?: string;
  path?: string;
  url?: string;
  severity?: string;
}

/** The docs of the entities that share them, in reading order. */
export interface DocBook {
  /** The part of the repository that it is about. Empty for the whole. */
  folder: string;
  entity_keys: string[];
  outline: OutlineItem[];
}

/** How one repository's docs are arranged. It is apart from the docs, so that a new page rewrites no other. */
export interface DocSite {
  repository: Pick<Repository, 'id' | 'full_name' | 'html_url' | 'default_branch'>;
  /** The longest outline first. */
  books: DocBook[];
  digest: string;
}

export const sites = defineCollection<DocSite>()({ name: 'doc_sites' });

/** By the repository's scope. */
export const siteReplica = defineReplica<DocSite>({
  name: 'doc_sites',
  shards: 2,
  async *scanSource({ store }) {
    for await (const site of store.scan(sites)) yield [toRepositoryScope(site.repository.id), site];
  },
});

export const collectPaths = (books: readonly DocBook[]): Set<string> =>
  new Set(books.flatMap(({ outline }) => outline.flatMap(({ path }) => path ?? [])));
