// The language of `${{ }}` and of `x-dependency`: paths, literals, comparisons, `&&`, `||`, `!` and `| function`.

import { checkCall } from '../../template-functions.pure.ts';
import {
  parseLiteral,
  TemplateError,
  toCall,
  TokenReader,
  toLiteral,
  toRootPath,
  type TemplateExpression,
} from './syntax.pure.ts';

const TOKEN = /-?\d+(?:\.\d+)?|\.[\w-]+|[A-Za-z_][\w-]*|[=!]==?|[<>]=?|&&|\|\||[!|()[\],]/;

/** Lowest precedence first. */
const OPERATORS: Partial<Record<string, string>>[] = [
  { '||': 'or' },
  { '&&': 'and' },
  { '==': 'eq', '===': 'eq', '!=': 'ne', '!==': 'ne', '<': 'lt', '<=': 'le', '>': 'gt', '>=': 'ge' },
];

function parseAtom(tokens: TokenReader): TemplateExpression {
  const token = tokens.next();
  if (token === '(') return parseEnclosed(tokens, ')');
  const value = parseLiteral(token);
  if (value) return value;
  if (!/^[A-Za-z_]/.test(token)) throw new TemplateError(`${token} was not expected`);
  return toRootPath([token]);
}

function parseEnclosed(tokens: TokenReader, closer: string): TemplateExpression {
  const inside = tokens.parseNested(() => parseBinary(tokens));
  tokens.expect(closer);
  return inside;
}

function parseAccess(tokens: TokenReader): TemplateExpression {
  let value = parseAtom(tokens);
  for (;;) {
    if (tokens.take('[')) value = toCall('index', [value, parseEnclosed(tokens, ']')]);
    else if (tokens.peek()?.startsWith('.'))
      value = toCall('index', [value, toLiteral(tokens.next().slice(1))]);
    else return value;
  }
}

function parseFilters(tokens: TokenReader): TemplateExpression {
  if (tokens.take('!')) return toCall('not', [tokens.parseNested(() => parseFilters(tokens))]);
  let value = parseAccess(tokens);
  while (tokens.take('|')) {
    const name = tokens.next();
    const args: TemplateExpression[] = [];
    if (tokens.take('(')) {
      do args.push(tokens.parseNested(() => parseBinary(tokens)));
      while (tokens.take(','));
      tokens.expect(')');
    }
    checkCall(name, args.length + 1);
    value = toCall(name, [...args, value]);
  }
  return value;
}

function parseBinary(tokens: TokenReader, level = 0): TemplateExpression {
  const operators = OPERATORS[level];
  if (!operators) return parseFilters(tokens);
  let left = parseBinary(tokens, level + 1);
  for (;;) {
    const [operator, name] = Object.entries(operators).find(([each]) => each === tokens.peek()) ?? [];
    if (!operator || !name) return left;
    tokens.expect(operator);
    left = toCall(name, [left, parseBinary(tokens, level + 1)]);
  }
}

export function parseExpression(text: string): TemplateExpression {
  const tokens = new TokenReader(text, TOKEN);
  const expression = parseBinary(tokens);
  tokens.expect(undefined);
  return expression;
}
