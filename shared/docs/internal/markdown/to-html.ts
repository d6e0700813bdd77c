import type { Element, Root } from 'hast';
import { toString } from 'hast-util-to-string';
import rehypeHighlight from 'rehype-highlight';
import rehypeRaw from 'rehype-raw';
import rehypeSanitize, { defaultSchema } from 'rehype-sanitize';
import rehypeSlug from 'rehype-slug';
import rehypeStringify from 'rehype-stringify';
import remarkGfm from 'remark-gfm';
import remarkParse from 'remark-parse';
import remarkRehype from 'remark-rehype';
import { unified } from 'unified';
import { visit } from 'unist-util-visit';
import type { DocHeading, RenderedDoc } from '../../../../schemas/docs.ts';
import { convertAdmonitions, markAlert } from './admonitions.ts';
import { splitFrontMatter } from './plain-text.ts';

/** The sanitizer puts this before every id, so that none can shadow a global (DOM clobbering). */
const ID_PREFIX = 'user-content-';

/** Rewrites the URLs in a doc. Undefined leaves the link or image without one. */
export interface UrlResolver {
  link(href: string): string | undefined;
  image(src: string): string | undefined;
}

const processor = unified()
  .use(remarkParse)
  .use(remarkGfm)
  .use(remarkRehype, { allowDangerousHtml: true, clobberPrefix: '' })
  .use(rehypeRaw)
  .use(rehypeSlug)
  .use(rehypeSanitize, { ...defaultSchema, clobberPrefix: ID_PREFIX, strip: ['script', 'style'] })
  .use(rehypeHighlight)
  .use(rehypeStringify)
  .freeze();

function relink({ properties }: Element, href: string, addresses: UrlResolver): void {
  const target = href.startsWith('#') ? href : addresses.link(href);
  const isDoc = target !== undefined && /^(#|\/docs\/)/.test(target);
  properties.href = isDoc ? target.replace(/#(user-content-)?(?=.)/, `#${ID_PREFIX}`) : target;
  if (target && /^https?:/i.test(target)) properties.rel = ['nofollow', 'noopener', 'noreferrer'];
}

/** This runs after the sanitizer, so it must write only addresses that it made or that the sanitizer passed. */
function finishElement(element: Element, addresses: UrlResolver): void {
  const { tagName, properties } = element;
  const { href, src, srcSet } = properties;
  if (typeof href === 'string') relink(element, href, addresses);
  if (typeof src === 'string') Object.assign(properties, { src: addresses.image(src), loading: 'lazy' });
  if (srcSet) properties.srcSet = addresses.image(String(srcSet).trim().split(/[\s,]/)[0] ?? '');
  if (tagName === 'img') properties.alt ??= '';
  if (tagName === 'input') properties.ariaLabel = properties.checked ? 'Done' : 'Not done';
  // They scroll sideways, which a keyboard must be able to do too.
  if (tagName === 'pre' || tagName === 'table') properties.tabIndex = 0;
  if (tagName === 'blockquote') markAlert(element);
}

/** GitHub-flavoured Markdown as safe HTML. A first heading that repeats `title` is marked, so a page can hide it. */
export function toHtml(markdown: string, title: string, addresses: UrlResolver): RenderedDoc {
  const source = convertAdmonitions(splitFrontMatter(markdown).body);
  const tree: Root = processor.runSync(processor.parse(source), source);
  const toc: DocHeading[] = [];
  visit(tree, 'element', (element) => {
    finishElement(element, addresses);
    const { tagName, properties } = element;
    if (!/^h[1-3]$/.test(tagName) || properties.id === `${ID_PREFIX}footnote-label`) return;
    const text = toString(element).trim();
    if (toc.length === 0 && tagName === 'h1' && text === title) properties.dataTitle = '';
    else if (text) toc.push({ id: String(properties.id), depth: Number(tagName[1]), text });
  });
  return { html: processor.stringify(tree), toc, plain: false };
}

export function toPlainHtml(markdown: string): RenderedDoc {
  const pre: Element = {
    type: 'element',
    tagName: 'pre',
    properties: {},
    children: [{ type: 'text', value: markdown }],
  };
  return { html: processor.stringify({ type: 'root', children: [pre] }), toc: [], plain: true };
}
