import { Composer, Lexer, Parser, type CST, type Document, type YAMLError } from 'yaml';
import { formatLimits } from '../../../platform/limits/formats.ts';

/** Why a document cannot be read, at an offset into its text. */
export class YamlSyntaxError extends Error {
  constructor(
    message: string,
    readonly offset: number,
    readonly remedy?: string,
  ) {
    super(message);
  }
}

export const tooDeep = (offset: number) =>
  new YamlSyntaxError(
    `The document is nested more than ${formatLimits.depth} levels deep`,
    offset,
    'Flatten it.',
  );

const QUOTE_IT = 'Put the value in quotes.';
const REMEDIES: Partial<Record<YAMLError['code'], string>> = {
  BAD_INDENT: 'Line up the entries of each list or mapping, and close every bracket.',
  BAD_SCALAR_START: QUOTE_IT,
  BAD_DQ_ESCAPE: 'Use single quotes, or double each backslash.',
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation, and put a value that contains ": " in quotes.',
  MULTILINE_IMPLICIT_KEY: 'Check that each key ends with a colon and a space.',
  MISSING_CHAR: 'Look for a missing quote, comma, colon or dash here or just above.',
  UNEXPECTED_TOKEN: 'Check the quotes and brackets on this line.',
};

/** Mistakes that the parser reports as something else, and often some lines away. */
const LIKELY_CAUSES: [RegExp, string, string][] = [
  [/^<{7} /m, 'The file has an unresolved merge conflict', 'Keep one side and delete the marker lines.'],
  [/^```/m, 'The file has a Markdown code fence', 'Delete the lines that start with ```.'],
  [
    /^ *(\u00a0|[\w-]+:\u00a0)/m,
    'This line has a no-break space where YAML needs a space',
    'Type the space again.',
  ],
  [/^[ \t]*\/[/*]/m, 'Neither JSON nor YAML has "//" comments', 'Delete it, or start it with "#".'],
];

function toSyntaxError(error: YAMLError, text: string): YamlSyntaxError {
  const [offset] = error.pos;
  const lineStart = text.lastIndexOf('\n', offset) + 1;
  if (error.code === 'TAB_AS_INDENT' || /^ *\t/.test(text.slice(lineStart, lineStart + 200))) {
    return new YamlSyntaxError('Tabs are not allowed as indentation in YAML', offset, 'Indent with spaces.');
  }
  for (const [sign, message, remedy] of LIKELY_CAUSES) {
    const at = text.search(sign);
    if (at >= 0) return new YamlSyntaxError(message, at, remedy);
  }
  return new YamlSyntaxError(`Invalid YAML: ${error.message.slice(0, 200)}`, offset, REMEDIES[error.code]);
}

/** Feeds the parser by hand, to stop at too deep a nesting before anything recurses into it. */
function tokenize(text: string): CST.Token[] {
  const parser = new Parser();
  const tokens: CST.Token[] = [];
  let count = 0;
  for (const lexeme of new Lexer().lex(text)) {
    for (const token of parser.next(lexeme)) tokens.push(token);
    if (tokens.at(-1)?.type === 'error') break;
    if (++count > formatLimits.tokensPerDocument) {
      throw new YamlSyntaxError(
        'The document has too many values',
        0,
        'Split it into several, with "---" between.',
      );
    }
    if (parser.stack.length > formatLimits.depth + 2) throw tooDeep(parser.offset);
  }
  tokens.push(...parser.end());
  return tokens;
}

/** The syntax tree of one document's text. Throws a `YamlSyntaxError`. */
export function parseYamlTree(text: string): Document.Parsed | undefined {
  // Duplicate keys are found while building the value: the library's own check is quadratic.
  const composer = new Composer({ schema: 'core', resolveKnownTags: false, uniqueKeys: false });
  const [tree] = composer.compose(tokenize(text), true, text.length);
  const [error] = tree?.errors ?? [];
  if (error) throw toSyntaxError(error, text);
  return tree;
}
