import type { RuleCondition } from '../../../schemas/scorecard.ts';
import { compileGlob } from '../../core/glob.ts';
import type { RepositoryView } from '../../crawl/collector.ts';
import { compilePattern } from '../../forge/inputs.pure.ts';
import { decodeText } from '../../formats/text.ts';
import type { Context } from '../../platform/context.ts';
import { isSameValue, toDigest } from '../../platform/digest.ts';
import { scorecardLimits } from '../../platform/limits/scorecards.ts';
import { defineReplica } from '../../platform/replica/log.ts';
import { publishEntry } from '../../platform/replica/publish.ts';
import { defineCollection } from '../../platform/store/collection.ts';
import { BUILT_IN_DEFINITION, listConditions, type ScorecardRecord } from './definitions.ts';
import { enqueueRescore } from './rescore.ts';

/** The results of the rules' file checks for one repository. */
export interface RepositoryFacts {
  id: number;
  /** `owner/name`. */
  name: string;
  /** By the key of the file check. */
  found: Record<string, boolean>;
  /** For a check of content: a digest of the files searched, so that they are not downloaded again. */
  searched?: Record<string, string>;
}

const factRecords = defineCollection<RepositoryFacts>()({ name: 'scorecard_facts' });

export const factReplica = defineReplica<RepositoryFacts>({
  name: 'scorecard-facts',
  shards: 4,
  async *scanSource({ store }) {
    for await (const facts of store.scan(factRecords)) yield [String(facts.id), facts];
  },
});

const keys = new WeakMap<RuleCondition, string>();

/** Rules with the same `files` and `contains` share a key. */
export function toFileCheckKey(condition: RuleCondition): string {
  const key = keys.get(condition) ?? toDigest([condition.files, condition.contains]).slice(0, 10);
  keys.set(condition, key);
  return key;
}

/** By key. The built-in checks are always included, so that going back to them needs no crawl. */
export function collectFileChecks(definitions: ScorecardRecord[]): Map<string, RuleCondition> {
  const conditions = [BUILT_IN_DEFINITION, ...definitions].flatMap(listConditions);
  return new Map(conditions.filter(({ files }) => files).map((each) => [toFileCheckKey(each), each]));
}

const matchers = new WeakMap<RuleCondition, ((path: string) => boolean)[]>();

function getMatchers(condition: RuleCondition) {
  const made =
    matchers.get(condition) ??
    (condition.files ?? []).map((glob) => compileGlob(glob.toLowerCase().replace(/^\.?\//, '')));
  matchers.set(condition, made);
  return made;
}

async function runFileCheck(
  view: RepositoryView,
  key: string,
  question: RuleCondition,
  before?: RepositoryFacts,
) {
  const files = [...view.files.values()];
  const isMatch = ({ path }: { path: string }) =>
    getMatchers(question).some((matches) => matches(path.toLowerCase()));
  if (!question.contains) return { found: files.some(isMatch) };

  const candidates = files.filter(isMatch).slice(0, scorecardLimits.searchedFiles);
  const searched = toDigest(candidates.map(({ sha }) => sha));
  if (!view.forced && before?.searched?.[key] === searched) return { found: before.found[key], searched };
  const pattern = compilePattern(question.contains);
  const contents = await Promise.all(candidates.map(({ path }) => view.read(path)));
  const hasMatch = (bytes?: Uint8Array) =>
    bytes && pattern.matcher(decodeText(bytes).slice(0, scorecardLimits.searchedLength)).find();
  return { found: contents.some(hasMatch), searched };
}

function saveFacts(ctx: Context, id: number, facts: RepositoryFacts | null): Promise<void> {
  return ctx.store.transaction((tx) => {
    if (facts) tx.put(factRecords, String(id), facts);
    else tx.delete(factRecords, String(id));
    publishEntry(ctx, tx, factReplica, String(id), facts);
    enqueueRescore(ctx, tx);
  });
}

export async function collectFacts(
  ctx: Context,
  view: RepositoryView,
  definitions: ScorecardRecord[],
): Promise<void> {
  const { id, full_name: name } = view.repository;
  const before = await ctx.store.get(factRecords, String(id));
  const facts: RepositoryFacts = { id, name, found: {} };
  const answers = [...collectFileChecks(definitions)].map(async ([key, question]) => {
    const { found, searched } = await runFileCheck(view, key, question, before);
    // A partial listing does not prove that a file is missing.
    const isSure = found || view.complete;
    const known = isSure ? found : before?.found[key];
    if (known !== undefined) facts.found[key] = known;
    if (searched && isSure) (facts.searched ??= {})[key] = searched;
  });
  await Promise.all(answers);
  if (!isSameValue(facts, before)) await saveFacts(ctx, id, facts);
}

export const deleteFacts = (ctx: Context, id: number): Promise<void> => saveFacts(ctx, id, null);
