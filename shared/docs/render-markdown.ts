import { createContext, runInContext } from 'node:vm';
import { LRUCache } from 'lru-cache';
import type { RenderedDoc } from '../../schemas/docs.ts';
import type { Context } from '../platform/context.ts';
import { toDigest } from '../platform/digest.ts';
import { docsLimits } from '../platform/limits/docs.ts';
import { MINUTE } from '../platform/limits/units.ts';
import { createUrlResolver, PORTAL_URL_RESOLVER } from './internal/markdown/addresses.ts';
import type { DocSite } from './internal/site.ts';

/** The plain-text fallback is cached only briefly, since a busy instance may have caused the timeout. */
const PLAIN_FOR_MS = 10 * MINUTE;

/** Some Markdown takes any parser minutes, and a script's timeout is the one way to stop synchronous work. */
const withTimeout = <T>(timeout: number, work: () => T): T =>
  runInContext('work()', createContext({ work }), { timeout }) as T;

const createCache = () =>
  new LRUCache<string, RenderedDoc>({
    maxSize: docsLimits.renderCacheBytes,
    sizeCalculation: ({ html }) => 2 * html.length + 200,
  });

export async function renderDoc(
  ctx: Context,
  { content, title }: { content: string; title: string },
  file?: { site: DocSite; path: string },
): Promise<RenderedDoc> {
  const { toHtml, toPlainHtml } = await import('./internal/markdown/to-html.ts');
  const cache = ctx.memoize(renderDoc, createCache);
  const key = toDigest([content, title, file?.site.digest, file?.path]);
  let rendered = cache.get(key);
  if (rendered) return rendered;
  const addresses = file ? createUrlResolver(file.site, file.path) : PORTAL_URL_RESOLVER;
  try {
    rendered = withTimeout(docsLimits.renderMs, () => toHtml(content, title, addresses));
  } catch (error) {
    ctx.log.warn({ err: error, path: file?.path }, 'A doc could not be rendered and is shown as plain text');
    rendered = toPlainHtml(content);
  }
  cache.set(key, rendered, rendered.plain ? { ttl: PLAIN_FOR_MS } : {});
  return rendered;
}
