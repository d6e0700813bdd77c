// The crawl reads titles and words from thousands of files, so it uses patterns and leaves parsing to the
// first reader. Every repeat in them is bounded or cannot overlap, which keeps their time linear.

import { docsLimits } from '../../../platform/limits/docs.ts';

const FRONT_MATTER = /^---[ \t]*\n([^]{0,20000}?\n)?(?:---|\.\.\.)[ \t]*(?:\n|$)/;
const FENCED = /^(```|~~~)[^]*?(?:^\1|$(?![^]))/gm;
const TITLE = /^# +(.+)|^(\S.{0,300})\n={3,} *$|<h1\b[^<>]{0,200}>([^]{1,500}?)<\/h1>/im;
/** Inline code and unclosed tags are matched too, so that they are kept and not taken for hidden text. */
const CODE_OR_HIDDEN = /`[^`\n]{1,500}`|<!--[^]*?(?:-->|$)|<(script|style)\b[^]*?(?:<\/\1>|$)/gi;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', nbsp: ' ' };

/** With Unix line ends, and without its front matter. */
export function splitFrontMatter(markdown: string): { frontMatter: string; body: string } {
  const text = markdown.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n');
  const [whole = '', frontMatter = ''] = FRONT_MATTER.exec(text) ?? [];
  return { frontMatter, body: text.slice(whole.length) };
}

const stripMarkup = (markdown: string) =>
  markdown
    .replace(CODE_OR_HIDDEN, (text) => (/^<[^]*(?:-->|<\/script>|<\/style>)$/i.test(text) ? ' ' : text))
    .replace(/!\[[^[\]]{0,500}\](?:\([^()]{0,2000}\)|\[[^[\]]{0,200}\])/g, '')
    .replace(/\[([^[\]]{0,500})\](?:\([^()]{0,2000}\)|\[[^[\]]{0,200}\])/g, '$1')
    .replace(/<\/?[a-z][a-z0-9-]{0,30}(?:\s[^<>]{0,2000})?\/?>/gi, ' ')
    .replace(
      /^ {0,8}(?:(?:```|~~~).*|\[[^[\]\n]{1,200}\]: \S+$|[-=|:][-=|: ]{2,}$|(?:#{1,6}|[-*+>]|!!!) (?:\[[ x]\] )?)/gm,
      '',
    )
    .replace(/\[![A-Z]{3,9}\]|[*`]|~~|\\(?=[^\w\s])/g, '')
    .replace(/&(amp|lt|gt|quot|nbsp);/g, (entity, name: string) => ENTITIES[name] ?? entity)
    .replace(/[\s|]+/g, ' ')
    .trim();

const findFirstHeading = (body: string) =>
  stripMarkup(TITLE.exec(body.replace(FENCED, ''))?.slice(1).find(Boolean) ?? '').replace(/ #+$/, '');

/** What a reader sees, on one line, less an opening heading that only repeats the title. */
export function toPlainText(markdown: string, title: string): string {
  const { body } = splitFrontMatter(markdown);
  const text = stripMarkup(body);
  return findFirstHeading(body) === title && text.startsWith(title) ? text.slice(title.length).trim() : text;
}

/** The value of a one-line YAML scalar, which may be quoted and have a comment after it. */
function parseScalar(line: string): string {
  const [, double, single] = /^(?:"((?:[^"\\]|\\.)*)"|'((?:[^']|'')*)')/.exec(line) ?? [];
  return (
    double?.replace(/\\(["\\])/g, '$1') ??
    single?.replaceAll("''", "'") ??
    line.replace(/\s#.*/, '')
  ).trim();
}

/** From the front matter, or else the first top-level heading. */
export function findTitle(markdown: string): string | undefined {
  const { frontMatter, body } = splitFrontMatter(markdown);
  const stated = /^title:[ \t]*([^\s>|#].*)/m.exec(frontMatter)?.[1];
  const title = parseScalar(stated ?? '') || findFirstHeading(body);
  return title.slice(0, docsLimits.titleLength) || undefined;
}
