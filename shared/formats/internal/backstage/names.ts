import { BACKSTAGE_PATTERNS } from '../../../../schemas/manifests/backstage.ts';
import { foldCase } from '../../../core/reference.ts';
import { toSlug } from '../../../core/slug.ts';
import { sha256 } from '../../../platform/digest.ts';

const LONGEST = 63;
const DIGEST_LENGTH = 6;

const PATTERNS = new Map(
  Object.entries(BACKSTAGE_PATTERNS).map(([part, source]) => [part, new RegExp(source)]),
);

export const isValidPart = (part: keyof typeof BACKSTAGE_PATTERNS, text: string): boolean =>
  PATTERNS.get(part)?.test(text) === true;

/** A name that Backstage accepts. A digest of the real one keeps `a b` and `a+b` apart. */
export function toValidName(part: 'name' | 'namespace', text: string): string {
  const valid = [text, text.toLowerCase()].find((candidate) => isValidPart(part, candidate));
  if (valid) return valid;
  const digest = sha256(foldCase(text)).slice(0, DIGEST_LENGTH);
  return [toSlug(text, LONGEST - DIGEST_LENGTH - 1), digest].filter(Boolean).join('-');
}

export const toValidTags = (tags: string[]): string[] =>
  tags
    .map((tag) => [tag, tag.toLowerCase()].find((each) => isValidPart('tag', each)) ?? toSlug(tag, LONGEST))
    .filter(Boolean);

export const toValidAnnotations = (annotations: Record<string, string>): Record<string, string> =>
  Object.fromEntries(Object.entries(annotations).filter(([key]) => isValidPart('key', key)));

export const toValidLabels = (labels: Record<string, string>): Record<string, string> =>
  Object.fromEntries(
    Object.entries(toValidAnnotations(labels)).map(([key, value]) => [
      key,
      isValidPart('label', value) ? value : toSlug(value, LONGEST),
    ]),
  );
