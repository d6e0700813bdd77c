import { RE2JS } from 're2js';

const TOKENS = /(?<=^|\/)\*\*\/|\*\*|[*?{},]|\[!?[\w-]+\]|[^*?{},[]+|\[/g;
const WILDCARDS = new Map([
  ['**/', '(?:.*/)?'],
  ['**', '.*'],
  ['*', '[^/]*'],
  ['?', '[^/]'],
]);

export const isGlob = (pattern: string): boolean => /[*?{[]/.test(pattern);

function toExpression(pattern: string): string {
  let depth = 0;
  return pattern.replace(TOKENS, (token) => {
    if (token === '{') return (depth++, '(?:');
    if (depth > 0 && token === '}') return (depth--, ')');
    if (depth > 0 && token === ',') return '|';
    return WILDCARDS.get(token) ?? (/^\[.+\]$/.test(token) ? token.replace('[!', '[^') : RE2JS.quote(token));
  });
}

/** Matches whole paths, in linear time: these patterns come from repositories. A malformed one matches only itself. */
export function compileGlob(pattern: string): (path: string) => boolean {
  const isLiteral = (path: string) => path === pattern;
  if (!isGlob(pattern)) return isLiteral;
  const prefix = pattern.slice(0, pattern.search(/[*?{[]/));
  try {
    const expression = RE2JS.compile(toExpression(pattern));
    return (path) => path.startsWith(prefix) && (isLiteral(path) || expression.matches(path));
  } catch {
    return isLiteral;
  }
}
