import { posix } from 'node:path';
import { hasScheme, resolveInRepository } from '../../../formats/paths.ts';

export const isMarkdownPath = (path: string): boolean => /\.(md|markdown|mdx)$/i.test(path);
export const isImagePath = (path: string): boolean => /\.(png|jpe?g|gif|webp|avif|svg)$/i.test(path);

/** Where a doc is: what its relative links start from. */
export interface DocLocation {
  path: string;
  repositoryUrl: string;
}

function decodeSafely(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** The file or folder of its own repository that a link in a doc means, if any. */
export function resolveLink(link: string, from: DocLocation): string | undefined {
  const target = link.replace(/[?#][^]*/, '');
  const path = resolveInRepository(hasScheme(target) ? target : decodeSafely(target), from);
  return path && posix.normalize(path).replace(/\/$/, '');
}

/** After `](`, `]:` or a `src` attribute: in quotes or angle brackets, or bare with balanced parentheses. */
const DESTINATION =
  /(?:\]\(|\]:|\bsrc(?:set)?=)\s{0,20}(?:["'<]([^"'<>\n]{1,1000})|((?:[^\s()<>[\]]|\([^\s()]{0,100}\)){1,1000}))/gi;

/** Removes escapes as the Markdown parser does, since exporting tools write `a\_b.png`. */
const unescapeLink = (link: string) => link.replace(/\\([_*()[\]&-])/g, '$1').replaceAll('&amp;', '&');

/** The images in its repository that a doc may show. */
export function listImagePaths(markdown: string, from: DocLocation): string[] {
  const links = [...markdown.matchAll(DESTINATION)].flatMap(([, quoted, bare = '']) =>
    quoted ? [quoted, ...quoted.split(/[\s,]+/)] : [bare],
  );
  const paths = links.flatMap((link) => resolveLink(unescapeLink(link), from) ?? []);
  return [...new Set(paths.filter(isImagePath))];
}
