import type { Workload } from '../../../schemas/kubernetes.ts';
import { LIFECYCLES, TIERS, type Lifecycle, type Tier } from '../../../schemas/vocabulary.ts';
import { formatSuggestion } from '../../core/suggest.ts';
import { compact, dropIfEmpty } from '../../core/values.ts';
import { matchWord } from '../../formats/conform.ts';
import { parseLifecycle } from '../../formats/draft.ts';
import { quoteText } from '../../formats/reading.ts';
import { truncateAnnotation } from '../scrub.ts';

const PREFIX = 'shoehorn.dev/';
const OWNER_KEYS = [`${PREFIX}owner`, `${PREFIX}team`, 'owner'];
const DESCRIPTION_KEYS = [`${PREFIX}description`, 'description', 'app.kubernetes.io/description'];
const MONITORING_KEYS = ['monitoring-level', 'scrape-interval', 'collect-pod-metrics', 'collect-events'];
const KNOWN_KEYS = [
  ...[
    'owner',
    'team',
    'tier',
    'lifecycle',
    'type',
    'tags',
    'slackChannel',
    'description',
    'entityFile',
    'monitor',
  ],
  ...MONITORING_KEYS,
].map((key) => PREFIX + key);
const WORD_LENGTH = 255;

export const BACKSTAGE_ID = 'backstage.io/kubernetes-id';

/** What a workload's annotations and labels say about its entity. */
export interface WorkloadAnnotations {
  owner_ref?: string;
  description?: string;
  type?: string;
  tier?: Tier;
  lifecycle?: Lifecycle;
  tags?: string[];
  slack_channel?: string;
  entity_file?: string;
  backstage_id?: string;
  monitoring?: Record<string, string>;
  /** Values that were left out, and why. */
  faults?: string[];
}

type Metadata = Partial<Pick<Workload, 'labels' | 'annotations'>>;

function createReader({ labels, annotations }: Metadata) {
  return (key: string) =>
    truncateAnnotation(annotations?.[key]?.trim() || labels?.[key]?.trim() || '') || undefined;
}

/** Undefined where a workload or namespace does not say. */
export function wantsMonitoring(marked: Metadata): boolean | undefined {
  const value = createReader(marked)(`${PREFIX}monitor`);
  return value === undefined ? undefined : value.toLowerCase() !== 'false';
}

/** Other tools use further keys under the prefix, so only a near miss is reported. */
const listMisspeltKeys = ({ annotations }: Workload): string[] =>
  Object.keys(annotations).flatMap((key) => {
    if (!key.startsWith(PREFIX) || KNOWN_KEYS.includes(key)) return [];
    const hint = formatSuggestion(
      key.slice(PREFIX.length),
      KNOWN_KEYS.map((known) => known.slice(PREFIX.length)),
    );
    return hint ? [`${key} is not a known annotation${hint}`] : [];
  });

export function readAnnotations(workload: Workload): WorkloadAnnotations {
  const read = createReader(workload);
  const faults = listMisspeltKeys(workload);
  const fits = (what: string) => (text: string | undefined) => {
    if (text && text.length > WORD_LENGTH) faults.push(`${what} is longer than ${WORD_LENGTH} characters`);
    return Boolean(text && text.length <= WORD_LENGTH);
  };
  const readChoice = <T extends string>(
    key: string,
    words: readonly T[],
    match: (text: string) => T | undefined,
  ) => {
    const text = read(PREFIX + key);
    const word = text === undefined ? undefined : match(text);
    if (text && !word)
      faults.push(`${PREFIX + key} is ${quoteText(text)}, and must be one of: ${words.join(', ')}`);
    return word;
  };
  const tags = (read(`${PREFIX}tags`) ?? '').split(',').map((tag) => tag.trim());
  const monitoring = MONITORING_KEYS.flatMap((key) => {
    const value = read(PREFIX + key);
    return value ? [[key, value] as const] : [];
  });
  const said: WorkloadAnnotations = {
    owner_ref: [...OWNER_KEYS.map(read), workload.labels['app.kubernetes.io/owner']].find(fits('The owner')),
    description: DESCRIPTION_KEYS.map(read).find(Boolean),
    type: [read(`${PREFIX}type`)].find(fits(`${PREFIX}type`)),
    tier: readChoice('tier', TIERS, (text) => matchWord(text, TIERS)),
    lifecycle: readChoice('lifecycle', LIFECYCLES, parseLifecycle),
    tags: dropIfEmpty([...new Set(tags)].filter(fits('A tag'))),
    slack_channel: read(`${PREFIX}slackChannel`)?.replace(/^#?/, '#'),
    entity_file: read(`${PREFIX}entityFile`),
    backstage_id: read(BACKSTAGE_ID),
    monitoring: dropIfEmpty(Object.fromEntries(monitoring)),
  };
  return compact({ ...said, faults: dropIfEmpty(faults) });
}
