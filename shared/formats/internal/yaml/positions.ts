import { isMap, isScalar, isSeq, LineCounter, type ParsedNode } from 'yaml';
import type { ValuePath } from '../../../core/values.ts';

/** Both count from 1. */
export interface TextPosition {
  line: number;
  column: number;
}

/** Where `path` is written: at its key or list item, else at the nearest thing around it that is written. */
export function findOffset(root: ParsedNode | null | undefined, path: ValuePath): number {
  let node = root;
  let offset = root?.range[0] ?? 0;
  for (const part of path) {
    if (isMap(node)) {
      const pair = node.items.find(({ key }) => isScalar(key) && key.source === String(part));
      offset = pair?.key.range[0] ?? offset;
      node = pair?.value;
    } else {
      node = isSeq(node) ? node.items[Number(part)] : undefined;
      offset = node?.range[0] ?? offset;
    }
  }
  return offset;
}

export function createPositionFinder(text: string): (offset: number) => TextPosition {
  const lines = new LineCounter();
  lines.addNewLine(0);
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) lines.addNewLine(at + 1);
  return (offset) => {
    const { line, col } = lines.linePos(offset);
    return { line, column: col };
  };
}
