/** With one leading slash and none at the end; the root is the empty text. */
export const normalizePath = (path: string): string =>
  path
    .split('/')
    .filter(Boolean)
    .map((part) => `/${part}`)
    .join('');

export const isUnder = (path: string, base: string): boolean =>
  `${normalizePath(path)}/`.startsWith(`${normalizePath(base)}/`);
