import { tryDecode } from 'hono/utils/url';
import { getFullPath, type Route } from './route.ts';

const toPattern = (route: Route, withSlashes: readonly string[]) =>
  new RegExp(
    `^${getFullPath(route).replace(
      /:(\w+)(\{\.\+\})?/g,
      (_whole, name: string, rest?: string) =>
        `(?<${name}>${rest || withSlashes.includes(name) ? '.+' : '[^/]+'})`,
    )}$`,
  );

const countSegments = (route: Route) => getFullPath(route).split('/').length;

/**
 * The routes of a path, whatever their method. Firebase Hosting decodes `%2F`, so a path that no route has as it
 * stands is read again with slashes in the parameters that may hold them, and the longest route takes it.
 */
export function findRoutesAt(routes: readonly Route[], path: string): Route[] {
  const exact = routes.filter((route) => toPattern(route, []).test(path));
  if (exact.length > 0) return exact;
  const loose = routes.filter((route) => route.slashesIn && toPattern(route, route.slashesIn).test(path));
  const longest = Math.max(...loose.map(countSegments));
  return loose.filter((route) => countSegments(route) === longest);
}

export function parsePathParams(route: Route, path: string): Record<string, string> {
  const found = toPattern(route, route.slashesIn ?? []).exec(path)?.groups ?? {};
  return Object.fromEntries(
    Object.entries(found).map(([name, text]) => [name, tryDecode(text, decodeURIComponent)]),
  );
}
