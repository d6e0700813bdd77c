import { forgeLimits } from '../../../platform/limits/forge.ts';
import { parseExpression } from './expression.pure.ts';
import { listPaths, QUOTED, TemplateError, type TemplateExpression } from './syntax.pure.ts';

/** How one text is read. */
export interface TemplateDialect {
  /** Whether `{{ }}` is a Go action. Otherwise it is text, as in a Helm chart. */
  go: boolean;
  /** Whether a path in `${{ }}` is ours. One that is not, such as `github.sha`, stays as it was written. */
  owns: (keys: string[]) => boolean;
}

export type TemplatePiece = { offset: number } & (
  | { kind: 'text'; text: string; foreign?: boolean }
  | { kind: 'print'; value: TemplateExpression }
  | { kind: 'action'; text: string }
);

/** How Go and Jinja templates spell `${{ github.actor }}`: `${{ '{{' }} github.actor {{ '}}' }}`. */
const ESCAPED_EXPRESSION = /\$\{\{ ?['"]\{\{['"] ?\}\}([^\n{}]{0,500})(?<!\$)\{\{ ?['"]\}\}['"] ?\}\}/y;
const COMMENT_START = /^-?\s{0,20}\/\*/;
/** After a dollar sign, these begin a Go action and no expression. */
const GO_START = /^(-\s|\s*[.$`"])/;

/** The offset of the `}}` that closes what begins at `from`, which is not one in quotes or in a comment. */
function findCloser(text: string, from: number): number {
  const window = text.slice(from, from + forgeLimits.expressionLength);
  if (COMMENT_START.test(window)) return text.indexOf('}}', Math.max(from, text.indexOf('*/', from)));
  for (const match of window.matchAll(new RegExp(`${QUOTED}|\\}\\}`, 'g'))) {
    if (match[0] === '}}') return from + match.index;
  }
  return text.indexOf('}}', from);
}

function parseOwnExpression(inside: string, { owns }: TemplateDialect): TemplateExpression | undefined {
  let expression: TemplateExpression;
  try {
    expression = parseExpression(inside);
  } catch (error) {
    const start = /^\s*(\w+)\.([\w-]+)/.exec(inside);
    if (start && owns(start.slice(1))) throw error;
    return undefined;
  }
  const paths = listPaths(expression);
  const foreign = paths.find(({ keys }) => !owns(keys));
  if (!foreign) return expression;
  if (!paths.some(({ keys }) => keys[0] === 'parameters')) return undefined;
  throw new TemplateError(`${foreign.keys.join('.')} is not known, so it cannot be used with parameters`);
}

/** Runs `parse`, and gives `offset` to a template error that has none. */
export function withOffset<T>(offset: number, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    if (error instanceof TemplateError) error.offset ??= offset;
    throw error;
  }
}

/** Cuts a template into text, `${{ }}` expressions and `{{ }}` actions, in one pass. */
export function* scan(source: string, dialect: TemplateDialect): Generator<TemplatePiece> {
  const opener = dialect.go ? /\$?\{\{/g : /\$\{\{/g;
  let done = 0;
  for (let match; (match = opener.exec(source)); opener.lastIndex = done) {
    const [offset, start] = [match.index, opener.lastIndex];
    let before = source.slice(done, offset);

    ESCAPED_EXPRESSION.lastIndex = offset;
    const escaped = ESCAPED_EXPRESSION.exec(source);
    if (escaped) {
      yield { kind: 'text', text: `${before}\${{${escaped[1]}}}`, offset };
      done = ESCAPED_EXPRESSION.lastIndex;
      continue;
    }

    const end = findCloser(source, start);
    const hasDollar = match[0].startsWith('$');
    if (end < 0 && hasDollar) break;
    if (end < 0) throw new TemplateError('{{ is never closed', offset);
    const inside = source.slice(start, end);
    done = end + '}}'.length;

    if (hasDollar && !(dialect.go && GO_START.test(inside))) {
      const value = withOffset(offset, () => parseOwnExpression(inside, dialect));
      yield { kind: 'text', text: before, offset };
      yield value
        ? { kind: 'print', value, offset }
        : { kind: 'text', text: source.slice(offset, done), foreign: true, offset };
      continue;
    }

    if (hasDollar) before += '$';
    const [trimsBefore, trimsAfter] = [/^-\s/.test(inside), /\s-$/.test(inside)];
    yield { kind: 'text', text: trimsBefore ? before.trimEnd() : before, offset };
    yield {
      kind: 'action',
      text: inside.slice(Number(trimsBefore), trimsAfter ? -1 : undefined).trim(),
      offset,
    };
    while (trimsAfter && /\s/.test(source.charAt(done))) done++;
  }
  yield { kind: 'text', text: source.slice(done), offset: done };
}
