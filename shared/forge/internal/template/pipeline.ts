// What stands between `{{` and `}}`: a Go pipeline, in which a bare `inputs.name` also reads from the root.

import { checkCall, FUNCTIONS } from '../../template-functions.pure.ts';
import {
  parseLiteral,
  TemplateError,
  toCall,
  TokenReader,
  toRootPath,
  type TemplateExpression,
} from './syntax.pure.ts';

const TOKEN = /-?\d+(?:\.\d+)?|(?:\$\w*|[A-Za-z_]\w*)(?:\.[\w-]+)*|(?:\.[\w-]+)+|[.|()]/;

function readOperand(tokens: TokenReader): TemplateExpression {
  const token = tokens.next();
  if (token === '(') {
    const inside = tokens.parseNested(() => readPipeline(tokens));
    tokens.expect(')');
    return inside;
  }
  if (token === ')' || token === '|') throw new TemplateError(`${token} was not expected`);
  const value = parseLiteral(token);
  if (value) return value;
  const [first = '', ...rest] = token.split('.');
  const keys = rest.filter(Boolean);
  if (first === '' || first === 'this') return { kind: 'path', from: '.', keys };
  return first.startsWith('$') ? { kind: 'path', from: first, keys } : toRootPath([first, ...keys]);
}

const isCommandEnd = (token: string | undefined) => token === undefined || token === '|' || token === ')';

function readCommand(tokens: TokenReader, piped: TemplateExpression[]): TemplateExpression {
  const name = tokens.peek() ?? '';
  if (!FUNCTIONS.has(name)) {
    const value = readOperand(tokens);
    if (piped.length === 0 && isCommandEnd(tokens.peek())) return value;
    checkCall(name, 0);
  }
  tokens.next();
  const args: TemplateExpression[] = [];
  while (!isCommandEnd(tokens.peek())) args.push(readOperand(tokens));
  checkCall(name, args.length + piped.length);
  return toCall(name, [...args, ...piped]);
}

function readPipeline(tokens: TokenReader): TemplateExpression {
  let value = readCommand(tokens, []);
  while (tokens.take('|')) value = readCommand(tokens, [value]);
  return value;
}

export function parsePipeline(text: string): TemplateExpression {
  const tokens = new TokenReader(text, TOKEN);
  const expression = readPipeline(tokens);
  tokens.expect(undefined);
  return expression;
}
