// A fast parser for the subset of YAML that most manifests use: block mappings and lists, one-line scalars and literal
// blocks. The library would spend a quarter of a first crawl on them. Anything else, and anything faulty, is left to
// the library. A property test checks that the two give the same values.

import type { Mapping } from '../../../core/values.ts';

/** Small enough that no limit on a document can be reached. */
const LONGEST = 20_000;
const DEEPEST = 16;

const UNUSUAL_CHARACTER = /[^\n\x20-\x7e\u00a1-\u167f\u2010-\u2027\u3001-\ud7ff]/;
const ENTRY = /^([A-Za-z][\w./-]{0,200}):(?: +|$)/;
const UNQUOTED = /^[A-Za-z/](?!.*(?:: | #|:$))/;
const KEYWORD = /^(?:true|false|null)$/i;
const KEYWORDS: Record<string, unknown> = { true: true, false: false, null: null };
const WHOLE_NUMBER = /^(?:0|[1-9]\d{0,8})$/;
const QUOTED = /^(?:'[^']*'|"[^"\\]*")$/;
const LIST_OF_WORDS = /^\[[A-Za-z][\w./-]*(?:, ?[A-Za-z][\w./-]*)*\]$/;

const NOT_PLAIN = new Error('This needs the full parser');

function parseScalar(text: string): unknown {
  if (KEYWORD.test(text)) {
    if (Object.hasOwn(KEYWORDS, text)) return KEYWORDS[text];
  } else if (UNQUOTED.test(text)) return text;
  if (WHOLE_NUMBER.test(text)) return Number(text);
  if (QUOTED.test(text)) return text.slice(1, -1);
  if (text === '[]') return [];
  if (LIST_OF_WORDS.test(text)) return text.slice(1, -1).split(/, ?/).map(parseScalar);
  throw NOT_PLAIN;
}

const getIndent = (line: string) => line.search(/[^ ]/);

class PlainReader {
  at: number;
  /** Of the line at `at`. The indent is -1 after the last. */
  indent = -1;
  private content = '';

  constructor(private readonly lines: string[]) {
    this.at = lines[0] === '---' ? 0 : -1;
    this.advance();
  }

  readMapping(depth: number): Mapping {
    if (depth > DEEPEST) throw NOT_PLAIN;
    const { indent } = this;
    const mapping: Mapping = {};
    while (this.indent === indent) {
      const [entry, key] = ENTRY.exec(this.content) ?? [];
      if (!entry || !key || Object.hasOwn(mapping, key)) throw NOT_PLAIN;
      mapping[key] = this.readValue(this.content.slice(entry.length), depth + 1);
    }
    if (this.indent > indent) throw NOT_PLAIN;
    return mapping;
  }

  private readList(depth: number): unknown[] {
    const { indent } = this;
    const list: unknown[] = [];
    while (this.indent === indent && this.content.startsWith('- ')) {
      this.content = this.content.slice(2);
      if (ENTRY.test(this.content)) {
        this.indent += 2;
        list.push(this.readMapping(depth + 1));
      } else {
        list.push(parseScalar(this.content));
        this.advance();
      }
    }
    if (this.indent > indent) throw NOT_PLAIN;
    return list;
  }

  private readValue(inline: string, depth: number): unknown {
    const { indent } = this;
    if (inline === '|' || inline === '|-') return this.readLiteral(inline === '|' ? '\n' : '');
    this.advance();
    if (inline) return parseScalar(inline);
    if (this.indent >= indent && this.content.startsWith('- ')) return this.readList(depth);
    return this.indent > indent ? this.readMapping(depth) : null;
  }

  private readLiteral(ending: string): string {
    const { lines } = this;
    const indent = getIndent(lines[this.at + 1] ?? '');
    if (indent <= this.indent) throw NOT_PLAIN;
    const taken: string[] = [];
    for (const line of lines.slice(this.at + 1)) {
      if (line !== '' && getIndent(line) < 0) throw NOT_PLAIN;
      if (line !== '' && getIndent(line) < indent) break;
      taken.push(line.slice(indent));
    }
    while (taken.at(-1) === '') taken.pop();
    this.at += taken.length;
    if (this.at === lines.length - 1) throw NOT_PLAIN;
    this.advance();
    return taken.join('\n') + ending;
  }

  /** To the next line that is neither blank nor a comment. */
  private advance(): void {
    while (++this.at < this.lines.length) {
      const line = this.lines[this.at] ?? '';
      this.indent = getIndent(line);
      this.content = line.trim();
      if (this.content && !this.content.startsWith('#')) return;
    }
    [this.indent, this.content] = [-1, ''];
  }
}

/** The mapping that a document holds, and how many lines come before it. Undefined if the document is not plain. */
export function parsePlainYaml(text: string): { value: Mapping; linesBefore: number } | undefined {
  if (text.length > LONGEST || UNUSUAL_CHARACTER.test(text)) return undefined;
  const reader = new PlainReader(text.split('\n'));
  const linesBefore = reader.at;
  try {
    return reader.indent === 0 ? { value: reader.readMapping(0), linesBefore } : undefined;
  } catch (error) {
    if (error === NOT_PLAIN) return undefined;
    throw error;
  }
}
