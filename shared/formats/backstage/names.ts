import { BACKSTAGE_PATTERNS } from '../../../schemas/manifests/backstage.ts';
import { fold } from '../../core/reference.ts';
import { slugOf } from '../../core/slug.ts';
import { sha256 } from '../../platform/digest.ts';

const LONGEST = 63;
const DIGEST_LENGTH = 6;

const PATTERNS = new Map(
  Object.entries(BACKSTAGE_PATTERNS).map(([part, source]) => [part, new RegExp(source)]),
);

export const isLawful = (part: keyof typeof BACKSTAGE_PATTERNS, text: string): boolean =>
  PATTERNS.get(part)?.test(text) === true;

/** A name that Backstage accepts. A digest of the real one keeps `a b` and `a+b` apart. */
export function lawfulName(part: 'name' | 'namespace', text: string): string {
  const lawful = [text, text.toLowerCase()].find((candidate) => isLawful(part, candidate));
  if (lawful) return lawful;
  const digest = sha256(fold(text)).slice(0, DIGEST_LENGTH);
  return [slugOf(text, LONGEST - DIGEST_LENGTH - 1), digest].filter(Boolean).join('-');
}

export const lawfulTags = (tags: string[]): string[] =>
  tags
    .map((tag) => [tag, tag.toLowerCase()].find((each) => isLawful('tag', each)) ?? slugOf(tag, LONGEST))
    .filter(Boolean);

export const lawfulAnnotations = (annotations: Record<string, string>): Record<string, string> =>
  Object.fromEntries(Object.entries(annotations).filter(([key]) => isLawful('key', key)));

export const lawfulLabels = (labels: Record<string, string>): Record<string, string> =>
  Object.fromEntries(
    Object.entries(lawfulAnnotations(labels)).map(([key, value]) => [
      key,
      isLawful('label', value) ? value : slugOf(value, LONGEST),
    ]),
  );
