import {
  isCollection,
  isMap,
  isNode,
  isScalar,
  isSeq,
  parseDocument,
  type Document,
  type YAMLMap,
} from 'yaml';
import { getOwn, isList, isMapping, type Mapping } from '../../core/values.ts';
import { toYaml } from '../../formats/yaml.ts';
import { isSameValue, toCanonicalJson } from '../../platform/digest.ts';

/** A node for `value`, with the comments and style of the one that it replaces. */
function createNode(value: unknown, old?: unknown): unknown {
  const node: unknown = parseDocument(toYaml({ value })).get('value', true);
  if (!isNode(node) || !isNode(old)) return node;
  const { comment, commentBefore, spaceBefore } = old;
  if (isCollection(node) && isCollection(old) && old.items.length > 0) node.flow = old.flow;
  return Object.assign(node, { comment, commentBefore, spaceBefore });
}

function patchNode(document: Document, node: unknown, before: unknown, after: unknown): unknown {
  if (isMap(node) && isMapping(after))
    return patchMap(document, node, isMapping(before) ? before : {}, after);
  if (!isSeq(node) || !isList(after)) return createNode(after, node);
  const spare = new Map(
    node.items.map((item) => [toCanonicalJson(isNode(item) ? item.toJS(document) : item), item]),
  );
  node.items = after.map((value) => {
    const item = spare.get(toCanonicalJson(value));
    spare.delete(toCanonicalJson(value));
    return item ?? createNode(value);
  });
  return node;
}

function patchMap(document: Document, map: YAMLMap, before: Mapping, after: Mapping): YAMLMap {
  for (const key of new Set([...Object.keys(before), ...Object.keys(after)])) {
    const [was, is] = [getOwn(before, key), getOwn(after, key)];
    if (was !== undefined && is !== undefined && isSameValue(was, is)) continue;
    const pair = map.items.find((each) => isScalar(each.key) && String(each.key.value) === key);
    if (is === undefined) map.items = map.items.filter((each) => each !== pair);
    else if (pair) pair.value = patchNode(document, pair.value, was, is);
    else map.set(createNode(key), createNode(is));
  }
  return map;
}

/**
 * Makes in a YAML document the changes that lead from `before` (by default all that it says) to `after`, and
 * leaves its comments and key order. Undefined if its structure does not allow that.
 */
export function patchYaml(text: string, after: Mapping, before?: Mapping): string | undefined {
  const document = parseDocument(text);
  if (document.errors.length > 0 || !isMap(document.contents)) return undefined;
  const indent = /^[^\s#].*:\n( +)[^\s#-]/m.exec(text)?.[1]?.length ?? 2;
  const indentSeq = !/^( *)[^\s#-].*:\n\1- /m.test(text);
  try {
    patchMap(document, document.contents, before ?? (document.toJS() as Mapping), after);
    const flowCollectionPadding = /[[{] \S/.test(text);
    return document.toString({
      lineWidth: 0,
      doubleQuotedAsJSON: true,
      indent,
      indentSeq,
      flowCollectionPadding,
    });
  } catch {
    // An alias has lost its anchor.
    return undefined;
  }
}
