import type { MoldSource } from '../../../schemas/forge-api.ts';
import type { RuleCondition, ScorecardFile } from '../../../schemas/scorecard.ts';
import { isTrusted } from '../../forge/trust.ts';
import { toYaml } from '../../formats/yaml.ts';
import { audit } from '../../platform/audit.ts';
import type { Context } from '../../platform/context.ts';
import { isSameValue } from '../../platform/digest.ts';
import { scorecardLimits } from '../../platform/limits/scorecards.ts';
import { defineReplica } from '../../platform/replica/log.ts';
import { loadMirror } from '../../platform/replica/mirror.ts';
import { publishEntry } from '../../platform/replica/publish.ts';
import { defineCollection } from '../../platform/store/collection.ts';
import { BUILT_IN } from './built-in.ts';
import { enqueueRescore } from './rescore.ts';

export type ScorecardSource = Omit<MoldSource, 'commit'>;

/** A scorecard as one source gives it. */
export interface ScorecardRecord {
  id: string;
  scorecard: ScorecardFile;
  /** As it was written. The built-in one has no text. */
  content?: string;
  file?: ScorecardSource;
  stale?: boolean;
  /** When it took its name, in epoch milliseconds. */
  since: number;
}

const definitions = defineCollection<ScorecardRecord>()({ name: 'scorecards' });

export const definitionReplica = defineReplica<ScorecardRecord>({
  name: 'scorecards',
  shards: 1,
  async *scanSource({ store }) {
    for await (const definition of store.scan(definitions)) yield [definition.id, definition];
  },
});

export const BUILT_IN_DEFINITION: ScorecardRecord = { id: 'built-in', scorecard: BUILT_IN, since: 0 };

export const getName = ({ scorecard }: ScorecardRecord): string => scorecard.metadata.name;
export const getTitle = ({ scorecard: { metadata } }: ScorecardRecord): string =>
  metadata.title ?? metadata.name;
export const getContent = ({ content, scorecard }: ScorecardRecord): string => content ?? toYaml(scorecard);
export const formatSource = ({ repository, path }: ScorecardSource): string => `${repository}/${path}`;

export const listConditions = ({ scorecard }: ScorecardRecord): RuleCondition[] =>
  scorecard.spec.rules.flatMap(({ check }) => check.any ?? [check]);

/** A scorecard scores every team and proposes changes to their repositories, so it must be trusted. */
export const isTrustedFile = (ctx: Context, file: ScorecardSource): boolean =>
  isTrusted(ctx, { ...file, commit: '' });

const comparePrecedence = (a: ScorecardRecord, b: ScorecardRecord) =>
  Number(!a.file) - Number(!b.file) || a.since - b.since || (a.id < b.id ? -1 : 1);

/** The scorecard that holds each name: the oldest file, else an admin's, else the built-in. `default` is first. */
export function pickHolders(ctx: Context, stored: Iterable<ScorecardRecord>): ScorecardRecord[] {
  const trusted = [...stored].filter(({ file }) => !file || isTrustedFile(ctx, file));
  const holders = new Map<string, ScorecardRecord>();
  for (const definition of [...trusted.sort(comparePrecedence), BUILT_IN_DEFINITION]) {
    if (!holders.has(getName(definition))) holders.set(getName(definition), definition);
  }
  const toSortKey = (name: string) => (name === BUILT_IN.metadata.name ? '' : name);
  return [...holders].sort(([a], [b]) => (toSortKey(a) < toSortKey(b) ? -1 : 1)).map(([, holder]) => holder);
}

export const isEnabled = ({ scorecard }: ScorecardRecord): boolean => scorecard.spec.enabled !== false;

export const listActive = (holders: ScorecardRecord[]): ScorecardRecord[] =>
  holders.filter(isEnabled).slice(0, scorecardLimits.scorecards);

export const loadHolders = async (ctx: Context): Promise<ScorecardRecord[]> =>
  pickHolders(ctx, (await loadMirror(ctx, definitionReplica)).entries.values());

/** Stores what `change` makes of a definition, with its audit entry. Undefined removes it. */
export function changeDefinition(
  ctx: Context,
  id: string,
  change: (before: ScorecardRecord | undefined) => ScorecardRecord | undefined,
): Promise<void> {
  return ctx.store.transaction(async (tx) => {
    const before = await tx.get(definitions, id);
    const after = change(before);
    const latest = after ?? before;
    if (!latest || isSameValue(before, after)) return;
    if (after) tx.put(definitions, id, after);
    else tx.delete(definitions, id);
    publishEntry(ctx, tx, definitionReplica, id, after ?? null);
    enqueueRescore(ctx, tx);
    if (isSameValue(before?.scorecard, after?.scorecard)) return;
    audit(ctx, tx, {
      action: `scorecard.${!before ? 'created' : after ? 'updated' : 'deleted'}`,
      id: getName(latest),
      name: getTitle(latest),
      before: before?.scorecard,
      after: after?.scorecard,
    });
  });
}
