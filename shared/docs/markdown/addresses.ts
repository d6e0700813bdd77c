import { posix } from 'node:path';
import { formatFileUrl } from '../../core/repository.ts';
import { hasScheme } from '../../formats/paths.ts';
import { docPath, fileId } from '../record.ts';
import { pathsOf, type Site } from '../site.ts';
import { isImagePath, targetPath } from './targets.ts';
import type { Addresses } from './to-html.ts';

const outsideImage = (src: string) => (/^(https?:)?\/\//i.test(src) ? src : undefined);

/** A page written in the portal has no files beside it. */
export const PORTAL_ADDRESSES: Addresses = { link: (href) => href, image: outsideImage };

/** Links lead to the docs that the portal has, and otherwise to GitHub. Images come from the portal. */
export function repositoryAddresses(site: Site, path: string): Addresses {
  const { id, html_url: repositoryUrl } = site.repository;
  const docs = pathsOf(site.books);
  const docAt = (target: string | undefined) =>
    target === undefined
      ? undefined
      : [target, `${target}.md`, posix.join(target, 'index.md'), posix.join(target, 'README.md')].find(
          (each) => docs.has(each),
        );
  // MkDocs serves `a/b.md` at `a/b/`, and links written against its site climb out of that folder.
  const fromBuiltPage = { path: path.replace(/\.\w+$/, '/index.md'), repositoryUrl };
  return {
    link(href) {
      const target = targetPath(href, { path, repositoryUrl });
      const fragment = /#.*/.exec(href)?.[0] ?? '';
      const doc =
        docAt(target) ??
        (href.startsWith('../') && !posix.extname(target ?? '')
          ? docAt(targetPath(href, fromBuiltPage))
          : undefined);
      if (doc) return docPath(fileId(id, doc)) + fragment;
      if (hasScheme(href) || href.startsWith('//')) return href;
      return target && formatFileUrl(site.repository, target) + fragment;
    },
    image(src) {
      const target = targetPath(src, { path, repositoryUrl });
      return target && isImagePath(target) ? `/api/v1/docs/images/${fileId(id, target)}` : outsideImage(src);
    },
  };
}
