import type { ScorecardFile } from '../../schemas/scorecard.ts';
import type { ChangedScorecard } from '../../schemas/scorecard-api.ts';
import type { Context } from '../platform/context.ts';
import { toDigest } from '../platform/digest.ts';
import { conflict, invalidField, invalidFields, notFound } from '../platform/errors.ts';
import { scorecardLimits } from '../platform/limits/scorecards.ts';
import { expireReplicas } from '../platform/replica/freshness.ts';
import {
  BUILT_IN_DEFINITION,
  changeDefinition,
  formatSource,
  getContent,
  getName,
  isEnabled,
  loadHolders,
  type ScorecardRecord,
} from './internal/definitions.ts';
import { readScorecard } from './read.ts';

const toDefinitionId = (name: string) => `api:${name}`;

export const getVersion = (definition: ScorecardRecord): string => toDigest(getContent(definition));

function parseScorecard(content: string): ScorecardFile {
  const { scorecard, diagnostics } = readScorecard(content);
  if (scorecard) return scorecard;
  throw invalidFields(
    diagnostics.map(({ field, line, message }) => ({ field, message: `Line ${line}: ${message}` })),
  );
}

/** The holder of a name, which must not be a file, and how many other scorecards are enabled. */
async function requireEditable(ctx: Context, name: string) {
  expireReplicas(ctx);
  const holders = await loadHolders(ctx);
  const holder = holders.find((each) => getName(each) === name);
  if (holder?.file) {
    throw conflict(`The scorecard ${name} is defined by ${formatSource(holder.file)}. Change it there.`, {
      url: holder.file.url,
    });
  }
  return { holder, others: holders.filter((each) => each !== holder && isEnabled(each)).length };
}

async function save(
  ctx: Context,
  scorecard: ScorecardFile,
  content: string,
  guard: (now?: ScorecardRecord) => void,
) {
  const { name } = scorecard.metadata;
  const { others } = await requireEditable(ctx, name);
  if (others >= scorecardLimits.scorecards && scorecard.spec.enabled !== false) {
    throw conflict(`At most ${scorecardLimits.scorecards} scorecards can be enabled at once`);
  }
  const builtIn = name === getName(BUILT_IN_DEFINITION) ? BUILT_IN_DEFINITION : undefined;
  await changeDefinition(ctx, toDefinitionId(name), (before) => {
    guard(before ?? builtIn);
    return { id: toDefinitionId(name), scorecard, content, since: before?.since ?? ctx.clock.now() };
  });
}

/** Returns its name. */
export async function createScorecard(ctx: Context, content: string): Promise<string> {
  const scorecard = parseScorecard(content);
  await save(ctx, scorecard, content, (now) => {
    if (now) throw conflict(`A scorecard named ${getName(now)} already exists`);
  });
  return scorecard.metadata.name;
}

/** Creates it if there is none. */
export async function replaceScorecard(ctx: Context, name: string, { content, version }: ChangedScorecard) {
  const scorecard = parseScorecard(content);
  if (scorecard.metadata.name !== name) {
    throw invalidField('metadata.name', `must stay ${name}. For another name, create a new scorecard`);
  }
  await save(ctx, scorecard, content, (now) => {
    if (version !== undefined && version !== (now && getVersion(now))) {
      throw conflict(`Somebody changed ${name} after you opened it. Copy your changes, then load it again.`);
    }
  });
}

/** Deleting an admin's `default` brings the built-in one back. */
export async function deleteScorecard(ctx: Context, name: string): Promise<void> {
  const { holder } = await requireEditable(ctx, name);
  if (!holder) throw notFound(`Scorecard ${name}`);
  if (holder === BUILT_IN_DEFINITION) {
    throw conflict('The built-in scorecard cannot be deleted. To turn it off, set spec.enabled to false.');
  }
  await changeDefinition(ctx, holder.id, () => undefined);
}
