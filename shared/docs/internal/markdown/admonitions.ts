import type { Element } from 'hast';

const KINDS: Record<string, string[]> = {
  tip: ['tip', 'hint', 'success'],
  important: ['important'],
  warning: ['warning', 'attention'],
  caution: ['caution', 'danger', 'error', 'failure', 'bug'],
};

const toAlertKind = (word: string) =>
  Object.keys(KINDS).find((kind) => KINDS[kind]?.includes(word.toLowerCase())) ?? 'note';

const BLOCK_START = /^(?:(?:!!!|\?\?\?\+?) (\w+)(?: [\w-]+){0,3}(?: "(.*)")?|===[!+]? "(.*)")\s*$/;

/** The start of the quotation that stands for the admonition or tab which `line` opens, if it opens one. */
function toQuoteStart(line: string): string | undefined {
  const [, word, title, tab] = BLOCK_START.exec(line) ?? [];
  if (tab) return `> **${tab}**\n>`;
  return word && `> [!${toAlertKind(word).toUpperCase()}]\n> ${title ? `**${title}**\n>` : ''}`;
}

/** Rewrites MkDocs's `!!! note` and `=== "Tab"` blocks, whose indented text would show as code, as quotations. */
export function convertAdmonitions(markdown: string): string {
  let fence: string | undefined;
  let isInside = false;
  const lines = markdown.split('\n').map((line) => {
    if (isInside && /^( {4}|\t|\s*$)/.test(line)) return `> ${line.replace(/^( {4}|\t)/, '')}`;
    const gap = isInside ? '\n' : '';
    const marker = /^ {0,3}(`{3,}|~{3,})/.exec(line)?.[1];
    if (marker && (!fence || marker.startsWith(fence))) fence = fence ? undefined : marker;
    const quotation = fence ? undefined : toQuoteStart(line);
    isInside = quotation !== undefined;
    return gap + (quotation ?? line);
  });
  return lines.join('\n');
}

/** Turns a quotation that opens with `[!NOTE]` or the like into a callout. */
export function markAlert(quote: Element): void {
  const paragraph = quote.children.find((child) => child.type === 'element');
  const opening = paragraph?.children[0];
  if (opening?.type !== 'text') return;
  const [marker, kind] = /^\[!(note|tip|important|warning|caution)\]\s*/i.exec(opening.value) ?? [];
  if (!marker || !kind) return;
  opening.value = opening.value.slice(marker.length);
  if (!opening.value && paragraph?.children.length === 1)
    quote.children = quote.children.filter((child) => child !== paragraph);
  quote.properties.dataAlert = kind.toLowerCase();
}
