import type { ManifestAnalysis } from '../../schemas/manifest-api.ts';
import { scoreCompleteness } from './internal/completeness.ts';
import { readManifest } from './read.ts';
import { validateManifest, type ManifestValidateOptions } from './validate.ts';

/** Validates a file and scores it. An invalid one is scored too, since that is the one that needs advice. */
export async function analyzeManifest(
  content: string | Uint8Array,
  options: ManifestValidateOptions = {},
): Promise<ManifestAnalysis> {
  const validation = await validateManifest(content, options);
  const { entities } = await readManifest(content, { ...options, strict: false, expected: true });
  return {
    ...validation,
    ...scoreCompleteness(entities.map(({ draft }) => draft)),
    entities: entities.map(({ draft, line }) => {
      const { kind, namespace, name } = draft;
      return { kind, namespace, name, line, ...scoreCompleteness([draft]) };
    }),
  };
}
