import { afterAll, beforeAll, expect, test } from 'vitest';
import { findTitle, toPlainText } from '../../shared/docs/internal/markdown/plain-text.ts';
import { listImagePaths } from '../../shared/docs/internal/markdown/targets.ts';
import { startPortico } from '../support/portico.ts';
import { SCRIPTED_MARKDOWN } from './support.ts';

let portico;
beforeAll(async () => void (portico = await startPortico()));
afterAll(() => portico.close());

const preview = async (content) => (await portico.admin.post('docs/preview', { content })).data;

test.each([
  ['| a |\n| - |\n| 1 |', '<td>1</td>'],
  ['~~old~~', '<del>old</del>'],
  ['- [x] done', 'type="checkbox" checked disabled'],
  ['```js\nconst a = 1;\n```', '<span class="hljs-keyword">const</span>'],
  ['```nonesuch\na < b\n```', 'a &#x3C; b'],
  ['<details><summary>More</summary>\n\n**Text**\n\n</details>', '<summary>More</summary>\n<p><strong>Text'],
  ['> [!WARNING]\n> Hot', '<blockquote data-alert="warning">\n<p>Hot</p>'],
  [
    '!!! tip "Try"\n    This *one*\nAfter',
    '<p><strong>Try</strong></p>\n<p>This <em>one</em></p>\n</blockquote>\n<p>After',
  ],
  ['!!! danger inline end\n    Hot', /data-alert="caution">\s*<p>Hot/],
  ['=== "Go"\n\n    *a*\n\n=== "C"\n\n    b', /<em>a<\/em><\/p>\n<\/blockquote>\n<blockquote>\n<p><strong>C/],
  ['```\n!!! tip\n```', '<code>!!! tip'],
  ['Text[^1]\n\n[^1]: Note', /href="#user-content-fn-1"[^]*<li id="user-content-fn-1">/],
  ['\uFEFF---\r\ntitle: Hidden\r\n---\r\nShown', /^<p>Shown<\/p>$/],
])('renders %j', async (content, html) => expect((await preview(content)).html).toMatch(html));

test('headings make a table of contents that links can point into', async () => {
  const { html, toc } = await preview('## Set `up`\n### Größe\n#### Deep\n## Set up\n[up](#set-up)');
  expect(toc).toEqual([
    { id: 'user-content-set-up', depth: 2, text: 'Set up' },
    { id: 'user-content-größe', depth: 3, text: 'Größe' },
    { id: 'user-content-set-up-1', depth: 2, text: 'Set up' },
  ]);
  expect(html).toContain('href="#user-content-set-up"');
});

test('nothing that could run or restyle the page is kept', async () => {
  const { html } = await preview(SCRIPTED_MARKDOWN);
  expect(html).toContain('second link');
  expect(html).not.toMatch(
    /<(script|style|iframe|svg|form)|<[^>]*\s(on\w+|style|class|href|srcset)=|id="ran"/i,
  );
});

test('Markdown that would take too long comes back as its source, and the next page renders', async () => {
  const { plain, html } = await preview(`<b>${'*a '.repeat(40_000)}${'a* '.repeat(40_000)}`);
  expect([plain, html.slice(0, 15)]).toEqual([true, '<pre>&#x3C;b>*a']);
  expect((await preview('*a*')).html).toBe('<p><em>a</em></p>');
});

test.each([
  ['---\ntitle: "On call: basics"\n---\n# Other', 'On call: basics'],
  ['```sh\n# a comment\n```\n# The **real** [one](x.md) ![badge](b.svg)', 'The real one'],
  ['---\ntitle: "The \\"#1\\" tip" # draft\n---', 'The "#1" tip'],
  ["---\ntitle: 'It''s on'\n---", "It's on"],
  ['---\ntitle: C# basics # draft\n---', 'C# basics'],
  ['---\ntitle: ""\n---\n# Heading', 'Heading'],
  ['Underlined\n===', 'Underlined'],
  ['<h1 align="center">\n  <img src="logo.png"> Shop\n</h1>', 'Shop'],
  ['# C#', 'C#'],
  ['## Only a section', undefined],
])('the title of %j is %s', (markdown, title) => expect(findTitle(markdown)).toBe(title));

test('an image is found under the name that its escapes stand for', () => {
  const from = { path: 'docs/a.md', repositoryUrl: 'https://github.com/acme/shop' };
  const markdown = '![](a\\_b.png) ![](q&amp;a.png) ![](<shot \\(1\\).png>)';
  expect(listImagePaths(markdown, from)).toEqual(
    expect.arrayContaining(['docs/a_b.png', 'docs/q&a.png', 'docs/shot (1).png']),
  );
});

test('searchable text is what a reader sees', () => {
  const markdown =
    '# Shop\n<!-- hidden -->\n- See [the guide](http://x.example/y) &amp; `max_size`\n\n| a | b |\n|--|--|\n<!-- never closed';
  expect(toPlainText(markdown, 'Shop')).toBe('See the guide & max_size a b <!-- never closed');
});
