import { Document, Scalar, visit } from 'yaml';

const UNPRINTABLE = /[^\P{C}\n\p{Join_Control}]|[\u2028\u2029]/u;
/** Blank edges and blank-only lines do not survive every way of writing a block. */
const FRAGILE_SPACING = /^\s|[^\S\n]$|\n[^\S\n]+\n|\n\n$|^(?:---|\.\.\.|%)/;

/** YAML that `parseDocuments` reads back as the same JSON value, and that YAML 1.1 tools read alike. */
export function toYaml(value: unknown): string {
  const document = new Document(value, { aliasDuplicateObjects: false, compat: 'yaml-1.1' });
  visit(document, {
    Scalar(role, node) {
      const text = node.value;
      if (typeof text !== 'string') return;
      const isMultiline = text.includes('\n');
      const blockFits = role !== 'key' && node !== document.contents;
      if (
        text === '<<' ||
        UNPRINTABLE.test(text) ||
        FRAGILE_SPACING.test(text) ||
        (isMultiline && !blockFits)
      ) {
        node.type = Scalar.QUOTE_DOUBLE;
      } else if (isMultiline) node.type = Scalar.BLOCK_LITERAL;
    },
  });
  return document.toString({ lineWidth: 0, doubleQuotedAsJSON: true });
}
