import type { Condition } from '../../schemas/scorecard.ts';
import { globMatcher } from '../core/glob.ts';
import type { RepositoryView } from '../crawl/collector.ts';
import { compilePattern } from '../forge/inputs.pure.ts';
import { decodeText } from '../formats/text.ts';
import type { Context } from '../platform/context.ts';
import { digestOf, sameValue } from '../platform/digest.ts';
import { scorecardLimits } from '../platform/limits/scorecards.ts';
import { defineReplica } from '../platform/replica/log.ts';
import { publish } from '../platform/replica/publish.ts';
import { collectionOf } from '../platform/store/collection.ts';
import { BUILT_IN_DEFINITION, conditionsOf, type Definition } from './definitions.ts';
import { rescore } from './rescore.ts';

/** The answers to what rules ask about one repository's files. */
export interface RepositoryFacts {
  id: number;
  /** `owner/name`. */
  name: string;
  /** By the key of the question. */
  found: Record<string, boolean>;
  /** For a question about content: a digest of the files that were searched, which need no second download. */
  searched?: Record<string, string>;
}

const factRecords = collectionOf<RepositoryFacts>()({ name: 'scorecard_facts' });

export const factReplica = defineReplica<RepositoryFacts>({
  name: 'scorecard-facts',
  lanes: 4,
  async *source({ store }) {
    for await (const facts of store.scan(factRecords)) yield [String(facts.id), facts];
  },
});

const keys = new WeakMap<Condition, string>();

/** The same for every rule that asks the same. */
export function questionKey(condition: Condition): string {
  const key = keys.get(condition) ?? digestOf([condition.files, condition.contains]).slice(0, 10);
  keys.set(condition, key);
  return key;
}

/** By key. The built-in ones are always asked, so that going back to them needs no crawl. */
export function fileQuestions(definitions: Definition[]): Map<string, Condition> {
  const conditions = [BUILT_IN_DEFINITION, ...definitions].flatMap(conditionsOf);
  return new Map(conditions.filter(({ files }) => files).map((each) => [questionKey(each), each]));
}

const matchers = new WeakMap<Condition, ((path: string) => boolean)[]>();

function matchersOf(condition: Condition) {
  const made =
    matchers.get(condition) ??
    (condition.files ?? []).map((glob) => globMatcher(glob.toLowerCase().replace(/^\.?\//, '')));
  matchers.set(condition, made);
  return made;
}

async function answer(view: RepositoryView, key: string, question: Condition, before?: RepositoryFacts) {
  const files = [...view.files.values()];
  const isMatch = ({ path }: { path: string }) =>
    matchersOf(question).some((matches) => matches(path.toLowerCase()));
  if (!question.contains) return { found: files.some(isMatch) };

  const candidates = files.filter(isMatch).slice(0, scorecardLimits.searchedFiles);
  const searched = digestOf(candidates.map(({ sha }) => sha));
  if (!view.forced && before?.searched?.[key] === searched) return { found: before.found[key], searched };
  const pattern = compilePattern(question.contains);
  const contents = await Promise.all(candidates.map(({ path }) => view.read(path)));
  const holdsIt = (bytes?: Uint8Array) =>
    bytes && pattern.matcher(decodeText(bytes).slice(0, scorecardLimits.searchedLength)).find();
  return { found: contents.some(holdsIt), searched };
}

function saveFacts(ctx: Context, id: number, facts: RepositoryFacts | null): Promise<void> {
  return ctx.store.transaction((tx) => {
    if (facts) tx.put(factRecords, String(id), facts);
    else tx.delete(factRecords, String(id));
    publish(ctx, tx, factReplica, String(id), facts);
    rescore(ctx, tx);
  });
}

export async function collectFacts(
  ctx: Context,
  view: RepositoryView,
  definitions: Definition[],
): Promise<void> {
  const { id, full_name: name } = view.repository;
  const before = await ctx.store.get(factRecords, String(id));
  const facts: RepositoryFacts = { id, name, found: {} };
  const answers = [...fileQuestions(definitions)].map(async ([key, question]) => {
    const { found, searched } = await answer(view, key, question, before);
    // A partial listing does not prove that a file is missing.
    const isSure = found || view.complete;
    const known = isSure ? found : before?.found[key];
    if (known !== undefined) facts.found[key] = known;
    if (searched && isSure) (facts.searched ??= {})[key] = searched;
  });
  await Promise.all(answers);
  if (!sameValue(facts, before)) await saveFacts(ctx, id, facts);
}

export const forgetFacts = (ctx: Context, id: number): Promise<void> => saveFacts(ctx, id, null);
