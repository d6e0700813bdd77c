import { forgeLimits } from '../../../platform/limits/forge.ts';
import { parsePipeline } from './pipeline.ts';
import { scan, withOffset, type TemplateDialect, type TemplatePiece } from './scan.ts';
import { listPaths, TemplateError, toCall, type TemplateExpression } from './syntax.pure.ts';

export interface TemplateBlock {
  kind: 'if' | 'with' | 'range';
  value: TemplateExpression;
  /** The variables that it declares: the item, or the key and the item. */
  names: string[];
  body: TemplateNode[];
  otherwise: TemplateNode[];
  offset: number;
}

export type TemplateNode =
  | Exclude<TemplatePiece, { kind: 'action' }>
  | { kind: 'assign'; name: string; declares: boolean; value: TemplateExpression; offset: number }
  | TemplateBlock;

const OPENER = /^(?:#?(if|with)|#(unless|each)|(range))\b(.*)$/s;
const DECLARATION = /^\s*(\$\w+)\s*(?:,\s*(\$\w+)\s*)?(:?=)(.*)$/s;
const UNSUPPORTED = /^(define|template|block|break|continue)\b/;

function parseBlock(text: string, offset: number): TemplateBlock | undefined {
  const match = OPENER.exec(text);
  if (!match) return undefined;
  const [word, rest = ''] = [match[1] ?? match[2] ?? match[3], match[4]];
  const declared = DECLARATION.exec(rest);
  const value = parsePipeline(declared?.[4] ?? rest);
  return {
    kind: word === 'each' || word === 'range' ? 'range' : word === 'with' ? 'with' : 'if',
    value: word === 'unless' ? toCall('not', [value]) : value,
    names: [declared?.[1], declared?.[2]].filter((name) => name !== undefined),
    body: [],
    otherwise: [],
    offset,
  };
}

class TreeBuilder {
  readonly root: TemplateNode[] = [];
  /** A `chained` block came from an `else if`, and ends with the block before it. */
  readonly open: { block: TemplateBlock; nodes: TemplateNode[]; chained: boolean }[] = [];

  add(node: TemplateNode): void {
    if (node.kind !== 'text' || node.text) (this.open.at(-1)?.nodes ?? this.root).push(node);
  }

  addAction(text: string, offset: number): void {
    if (/^(\/\*|!)/.test(text)) return;
    if (/^(end|\/(if|unless|each|with))$/.test(text)) return this.end();
    if (/^else\b/.test(text)) return this.beginElse(text.slice('else'.length).trim(), offset);
    if (UNSUPPORTED.test(text)) throw new TemplateError(`{{ ${text.split(/\s/)[0]} }} is not supported`);
    const block = parseBlock(text, offset);
    if (block) return this.begin(block, false);
    const [, name, , operator, rest = text] = DECLARATION.exec(text) ?? [];
    const value = parsePipeline(rest);
    this.add(
      name
        ? { kind: 'assign', name, declares: operator === ':=', value, offset }
        : { kind: 'print', value, offset },
    );
  }

  private begin(block: TemplateBlock, chained: boolean): void {
    this.add(block);
    this.open.push({ block, nodes: block.body, chained });
    if (this.open.length > forgeLimits.templateDepth) throw new TemplateError('blocks are nested too deeply');
  }

  private beginElse(rest: string, offset: number): void {
    const current = this.open.at(-1);
    if (!current || current.nodes === current.block.otherwise)
      throw new TemplateError('{{ else }} has no {{ if }}');
    current.nodes = current.block.otherwise;
    if (!rest) return;
    const block = parseBlock(rest, offset);
    if (!block) throw new TemplateError(`${rest} was not expected after else`);
    this.begin(block, true);
  }

  private end(): void {
    if (this.open.length === 0) throw new TemplateError('{{ end }} closes nothing');
    while (this.open.pop()?.chained);
  }
}

export function parseTemplate(source: string, dialect: TemplateDialect): TemplateNode[] {
  const tree = new TreeBuilder();
  for (const piece of scan(source, dialect)) {
    if (piece.kind === 'action') withOffset(piece.offset, () => tree.addAction(piece.text, piece.offset));
    else tree.add(piece);
  }
  const unclosed = tree.open.at(-1)?.block;
  if (unclosed) throw new TemplateError(`{{ ${unclosed.kind} }} has no {{ end }}`, unclosed.offset);
  return tree.root;
}

export interface TemplateReference {
  keys: string[];
  offset: number;
}

/** The paths from the root that a template reads. Inside `range` and `with`, a dot is not the root. */
export function listReferences(nodes: TemplateNode[], dotIsRoot = true): TemplateReference[] {
  return nodes.flatMap((node) => {
    if (node.kind === 'text') return [];
    const own = listPaths(node.value)
      .filter(({ from }) => from === '$' || (from === '.' && dotIsRoot))
      .map(({ keys }) => ({ keys, offset: node.offset }));
    if (node.kind === 'print' || node.kind === 'assign') return own;
    const inBody = listReferences(node.body, dotIsRoot && node.kind === 'if');
    return [...own, ...inBody, ...listReferences(node.otherwise, dotIsRoot)];
  });
}
