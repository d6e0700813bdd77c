import { forgeLimits } from '../../../platform/limits/forge.ts';

/** What every template dialect is parsed into. It is only ever interpreted. */
export type TemplateExpression =
  | { kind: 'literal'; value: unknown }
  /** `from` is `$` for the root, `.` for the current item, or a variable such as `$name`. */
  | { kind: 'path'; from: string; keys: string[] }
  | { kind: 'call'; name: string; args: TemplateExpression[] };

/** A fault in a template or in the values that it was given. `offset` is where, in the template's text. */
export class TemplateError extends Error {
  constructor(
    message: string,
    public offset?: number,
  ) {
    super(message);
  }
}

export const toLiteral = (value: unknown): TemplateExpression => ({ kind: 'literal', value });
export const toRootPath = (keys: string[]): TemplateExpression => ({ kind: 'path', from: '$', keys });

/** `index a "b"` becomes the path `a.b`, so that it is known before a run which secrets a mold reads. */
export function toCall(name: string, args: TemplateExpression[]): TemplateExpression {
  const [subject, ...rest] = args;
  const keys = rest.flatMap((key) => (key.kind === 'literal' ? [String(key.value)] : []));
  if (name !== 'index' || subject?.kind !== 'path' || keys.length < rest.length)
    return { kind: 'call', name, args };
  return { ...subject, keys: [...subject.keys, ...keys] };
}

export function listPaths(expression: TemplateExpression): Extract<TemplateExpression, { kind: 'path' }>[] {
  if (expression.kind === 'call') return expression.args.flatMap(listPaths);
  return expression.kind === 'path' ? [expression] : [];
}

const KEYWORDS = new Map<string, unknown>([
  ['true', true],
  ['false', false],
  ['null', null],
  ['nil', null],
]);
const ESCAPES: Record<string, string> = { n: '\n', t: '\t', r: '\r' };

/** The value of a token that is a string, a number or a keyword. */
export function parseLiteral(token: string): TemplateExpression | undefined {
  if (KEYWORDS.has(token)) return toLiteral(KEYWORDS.get(token));
  if (/^-?\d+(\.\d+)?$/.test(token)) return toLiteral(Number(token));
  if (!/^['"`]/.test(token)) return undefined;
  const inside = token.slice(1, -1);
  if (token.startsWith('`')) return toLiteral(inside);
  if (token.startsWith("'")) return toLiteral(inside.replaceAll("''", "'"));
  return toLiteral(inside.replace(/\\(.)/gs, (_, character: string) => ESCAPES[character] ?? character));
}

export const QUOTED = /'(?:[^']|'')*'|"(?:[^"\\]|\\[^])*"|`[^`]*`/.source;

/** The tokens of one expression, read from left to right. */
export class TokenReader {
  private readonly tokens: string[] = [];
  private at = 0;
  private depth = 0;

  constructor(text: string, token: RegExp) {
    if (text.length > forgeLimits.expressionLength) {
      throw new TemplateError(`an expression may be at most ${forgeLimits.expressionLength} characters long`);
    }
    for (const [, known, stray] of text.matchAll(new RegExp(`(${QUOTED}|${token.source})|(\\S)`, 'g'))) {
      if (known === undefined) throw new TemplateError(`${stray} was not expected in "${text.trim()}"`);
      this.tokens.push(known);
    }
  }

  peek(): string | undefined {
    return this.tokens[this.at];
  }

  next(): string {
    const token = this.tokens[this.at++];
    if (token === undefined) throw new TemplateError('an expression ends too soon');
    return token;
  }

  /** Takes the next token if it is this one. */
  take(token: string): boolean {
    if (this.peek() !== token) return false;
    this.at++;
    return true;
  }

  /** `undefined` expects the end. */
  expect(token: string | undefined): void {
    const found = this.tokens[this.at++];
    if (found === token) return;
    throw new TemplateError(found === undefined ? `${token} is missing` : `${found} was not expected`);
  }

  parseNested(parse: () => TemplateExpression): TemplateExpression {
    if (++this.depth > forgeLimits.templateDepth)
      throw new TemplateError('an expression is nested too deeply');
    const expression = parse();
    this.depth--;
    return expression;
  }
}
