import { Document, isMap, isScalar, type Pair } from 'yaml';
import type { EntityProvenance } from '../../schemas/catalog-api.ts';
import type { Context } from '../platform/context.ts';
import type { EntityClaim } from './claim.ts';
import { describeSources, toSourceId } from './detail.ts';
import { loadRecordById } from './lookup.ts';
import { loadProblemBoard } from './problem-board.ts';
import { resolveClaims, type ResolvedClaims } from './resolve.ts';
import { readSourceFile } from './source-files.ts';

const getSourceLabel = (field: string, { source }: EntityClaim): string =>
  source.field_labels?.[field] ?? source.label;

function toAnnotatedYaml({ draft, setBy, large }: ResolvedClaims): string {
  const { origin, ...fields } = draft;
  const elided = Object.fromEntries([...large.keys()].map((key) => [key, '(too large to show here)']));
  const shown = large.size > 0 ? { ...fields, spec: { ...fields.spec, ...elided } } : fields;
  const document = new Document(shown, { aliasDuplicateObjects: false });
  const annotate = (pairs: Pair[], prefix: string) => {
    for (const { key, value } of pairs) {
      if (!isScalar(key)) continue;
      const field = prefix + String(key.value);
      const claim = setBy.get(field);
      if (claim)
        (isScalar(value) ? value : key).comment =
          ` source: ${getSourceLabel(field, claim).replace(/\s+/g, ' ')}`;
      else if (!prefix && isMap(value)) annotate(value.items, `${field}.`);
    }
  };
  if (isMap(document.contents)) annotate(document.contents.items, '');
  return document.toString({ lineWidth: 0 });
}

/** Which source each field of an entity comes from, and each source's file as it was written. */
export async function loadProvenance(ctx: Context, id: string): Promise<EntityProvenance> {
  const [record, board] = await Promise.all([loadRecordById(ctx, id), loadProblemBoard(ctx)]);
  const resolution = resolveClaims(record.claims);
  const fields = [...resolution.setBy].map(([field, claim]) => {
    const origin = {
      source_id: toSourceId(record, claim),
      type: claim.source.type,
      label: getSourceLabel(field, claim),
    };
    return [field, origin] as const;
  });
  const sources = describeSources(record, board).map(async ({ claim, source }) => ({
    ...source,
    raw: (source.path && (await readSourceFile(ctx, claim.scope, source.path))) || null,
  }));
  return {
    yaml: toAnnotatedYaml(resolution),
    fields: Object.fromEntries(fields),
    sources: await Promise.all(sources),
  };
}
