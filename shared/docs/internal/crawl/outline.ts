import { posix } from 'node:path';
import { docsLimits } from '../../../platform/limits/docs.ts';
import type { OutlineItem } from '../site.ts';

const collator = new Intl.Collator('en', { numeric: true });

/** `02-getting_started.md` gives `Getting started`. */
export function toTitle(path: string): string {
  const words = posix
    .basename(path)
    .replace(/\.(md|markdown|mdx)$/i, '')
    .replace(/^\d{1,3}[-_](?=\D)/, '')
    .replace(/[-_]+/g, ' ');
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** Within a folder: its index, then its files, then its folders. */
const toSortKey = (path: string) =>
  path
    .split('/')
    .map((name, at, all) =>
      at < all.length - 1 ? `c${name}` : /^(index|readme)\./i.test(name) ? 'a' : `b${name}`,
    )
    .join('\t');

/** Files under `folder`, with a section for each folder between. */
export function buildFolderOutline(folder: string, paths: readonly string[]): OutlineItem[] {
  const files = paths
    .map((path) => ({ path, inner: folder ? path.slice(folder.length + 1) : path }))
    .map((file) => ({ ...file, key: toSortKey(file.inner) }))
    .sort((a, b) => collator.compare(a.key, b.key));
  let open: string[] = [];
  return files.flatMap(({ path, inner }) => {
    const folders = inner.split('/').slice(0, -1).slice(0, docsLimits.depth);
    const firstNew = folders.findIndex((name, depth) => name !== open[depth]);
    open = folders;
    const sections = folders.map((name, depth) => ({ depth, title: toTitle(name) }));
    return [...(firstNew < 0 ? [] : sections.slice(firstNew)), { depth: folders.length, path }];
  });
}

export const toSection = (title: string, items: readonly OutlineItem[]): OutlineItem[] =>
  items.length > 0 ? [{ depth: 0, title }, ...items.map((item) => ({ ...item, depth: item.depth + 1 }))] : [];
