import { posix } from 'node:path';
import { formatFileUrl } from '../../../core/repository.ts';
import { hasScheme } from '../../../formats/paths.ts';
import { toDocPath, toFileId } from '../../record.ts';
import { collectPaths, type DocSite } from '../site.ts';
import { isImagePath, resolveLink } from './targets.ts';
import type { UrlResolver } from './to-html.ts';

const keepIfExternal = (src: string) => (/^(https?:)?\/\//i.test(src) ? src : undefined);

/** A page written in the portal has no files beside it. */
export const PORTAL_URL_RESOLVER: UrlResolver = { link: (href) => href, image: keepIfExternal };

/** Links lead to the docs that the portal has, and otherwise to GitHub. Images come from the portal. */
export function createUrlResolver(site: DocSite, path: string): UrlResolver {
  const { id, html_url: repositoryUrl } = site.repository;
  const docs = collectPaths(site.books);
  const findDoc = (target: string | undefined) =>
    target === undefined
      ? undefined
      : [target, `${target}.md`, posix.join(target, 'index.md'), posix.join(target, 'README.md')].find(
          (each) => docs.has(each),
        );
  // MkDocs serves `a/b.md` at `a/b/`, and links written against its site climb out of that folder.
  const fromBuiltPage = { path: path.replace(/\.\w+$/, '/index.md'), repositoryUrl };
  return {
    link(href) {
      const target = resolveLink(href, { path, repositoryUrl });
      const fragment = /#.*/.exec(href)?.[0] ?? '';
      const doc =
        findDoc(target) ??
        (href.startsWith('../') && !posix.extname(target ?? '')
          ? findDoc(resolveLink(href, fromBuiltPage))
          : undefined);
      if (doc) return toDocPath(toFileId(id, doc)) + fragment;
      if (hasScheme(href) || href.startsWith('//')) return href;
      return target && formatFileUrl(site.repository, target) + fragment;
    },
    image(src) {
      const target = resolveLink(src, { path, repositoryUrl });
      return target && isImagePath(target)
        ? `/api/v1/docs/images/${toFileId(id, target)}`
        : keepIfExternal(src);
    },
  };
}
